package dev.larder.samples.fibonacci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.samples.UsageException;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class FibonacciTest {
    @Test
    void printsOneNumberWithEachTime() {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        Fibonacci.run(Fibonacci.indexOf("20"), new PrintStream(printed, true, UTF_8));
        assertThat(printed.toString(UTF_8).replaceAll("in [0-9.]+ ms", "in T").lines())
                .containsExactly(
                        "uncached             fib(20) = 6765 in T",
                        "cached, first call   fib(20) = 6765 in T",
                        "cached, second call  fib(20) = 6765 in T",
                        "The memoizer computed 21 numbers and had 19 hits.");
    }

    @Test
    void refusesAnIndexThatIsNoneOrTooLarge() {
        for (String index : List.of("", "x", "-1", "51", "99999999999")) {
            assertThatThrownBy(() -> Fibonacci.indexOf(index))
                    .isInstanceOf(UsageException.class)
                    .hasMessageContaining("0 to 50");
        }
    }
}
