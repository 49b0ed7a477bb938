package dev.larder.testkit;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.spi.CacheStore;
import dev.larder.spi.Feed;
import dev.larder.spi.Leases;
import dev.larder.spi.StoreContext;
import dev.larder.spi.Tags;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.opentest4j.AssertionFailedError;

/** Breaks a good store in the ways that real ones go wrong, by changing the first argument of one method. */
class ContractCatchesFaultsTest {

    @Test
    void aScanThatFoldsCase() {
        assertCaught(
                "scan",
                prefix -> ((String) prefix).toLowerCase(Locale.ROOT),
                ValuesContract::scanTakesItsPrefixAsPlainText);
    }

    @Test
    void aScanThatExpandsWildcards() {
        assertCaught(
                "scan", prefix -> ((String) prefix).replace("*", ""), ValuesContract::scanTakesItsPrefixAsPlainText);
    }

    @Test
    void aReadThatSortsItsBatch() {
        assertCaught(
                "read",
                keys -> List.copyOf(new TreeSet<>((List<?>) keys)),
                LeasesContract::leaseBatchesAnswerForEachKeyInOrder);
    }

    @Test
    void aRenewalThatDoesNothing() {
        assertCaught("renew", keys -> List.of(), LeasesContract::renewKeepsALeaseAlive);
    }

    @Test
    void aDeleteThatMissesTheLease() {
        assertCaught("delete", key -> "elsewhere", LeasesContract::deleteOnAnyNodeVoidsTheLease);
    }

    @Test
    void aTagThatCrossesNamespaces() {
        assertCaught("invalidate", prefix -> "", TagsContract::namespacesShareNoTags);
    }

    @Test
    void aFeedThatTrimsMessages() {
        assertCaught("publish", message -> ((String) message).strip(), FeedContract::messagesAreAnyTextUpToTheLimit);
    }

    private static void assertCaught(String method, UnaryOperator<Object> fault, Consumer<CacheStoreContract> test) {
        CacheStoreContract contract = new InMemoryStoreTest() {
            @Override
            protected CacheStore open(StoreContext context) {
                return (CacheStore) broken(CacheStore.class, super.open(context), method, fault);
            }
        };
        assertThatThrownBy(() -> test.accept(contract)).isInstanceOf(AssertionFailedError.class);
    }

    private static Object broken(Class<?> type, Object good, String name, UnaryOperator<Object> fault) {
        Map<String, Class<?>> capabilities = Map.of("leases", Leases.class, "tags", Tags.class, "feed", Feed.class);
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
            if (method.getName().equals(name)) {
                arguments[0] = fault.apply(arguments[0]);
            }
            Object result = method.invoke(good, arguments);
            Class<?> capability = capabilities.get(method.getName());
            return capability == null
                    ? result
                    : ((Optional<?>) result).map(part -> broken(capability, part, name, fault));
        });
    }
}
