package dev.larder.jackson;

import static dev.larder.jackson.Codecs.json;
import static dev.larder.jackson.Codecs.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.larder.TypeToken;
import dev.larder.spi.Codec;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.core.JsonParser;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DefaultTyping;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.BasicPolymorphicTypeValidator;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.std.ToStringSerializer;

class OwnMapperTest {
    record Account(String firstName, List<String> roles) {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)
    interface ByClass {}

    interface Code {}

    record Digits(int value) implements Code {
        @Override
        public String toString() {
            return "#" + value;
        }
    }

    @Test
    void namingIsKeptWhileDefaultTypingAndOmissionAreNot() throws Exception {
        JsonMapper mapper = JsonMapper.builder()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .changeDefaultPropertyInclusion(old -> old.withValueInclusion(JsonInclude.Include.NON_NULL))
                .activateDefaultTyping(
                        BasicPolymorphicTypeValidator.builder()
                                .allowIfSubType("java.util.")
                                .build(),
                        DefaultTyping.NON_FINAL)
                .build();
        Codec<Account> codec = JacksonCodec.of(mapper, Account.class);
        Account account = new Account(null, new ArrayList<>(List.of("admin")));

        assertThat(json(codec, account)).isEqualTo("{\"first_name\":null,\"roles\":[\"admin\"]}");
        assertThatThrownBy(() -> read(codec, "{'roles':[]}")).hasMessageContaining("first_name");
        assertThat(mapper.writeValueAsString(account)).isEqualTo("{\"roles\":[\"java.util.ArrayList\",[\"admin\"]]}");
    }

    @Test
    void aMixInCannotBringClassNamesBack() {
        JsonMapper mapper =
                JsonMapper.builder().addMixIn(Account.class, ByClass.class).build();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> JacksonCodec.of(mapper, Account.class))
                .withMessageContaining("pick a class");
    }

    @Test
    void aModuleMakesAnInterfaceUsable() throws Exception {
        SimpleModule codes = new SimpleModule()
                .addSerializer(Code.class, ToStringSerializer.instance)
                .addDeserializer(Code.class, new ValueDeserializer<>() {
                    @Override
                    public Code deserialize(JsonParser parser, DeserializationContext context) {
                        return new Digits(Integer.parseInt(parser.getString().substring(1)));
                    }
                });
        Codec<List<Code>> codec =
                JacksonCodec.of(JsonMapper.builder().addModule(codes).build(), new TypeToken<List<Code>>() {});
        assertThat(codec.decode(codec.encode(List.of(new Digits(7))))).containsExactly(new Digits(7));
    }

    @Test
    void whatTheMapperCouldNotReadIsNotWritten() {
        JsonFactory factory = JsonFactory.builder()
                .streamReadConstraints(
                        StreamReadConstraints.builder().maxStringLength(1_000).build())
                .build();
        Codec<Account> codec = JacksonCodec.of(new JsonMapper(factory), Account.class);
        assertThatThrownBy(() -> codec.encode(new Account("x".repeat(100_000), List.of())))
                .hasMessageContaining("cannot be read back");
    }
}
