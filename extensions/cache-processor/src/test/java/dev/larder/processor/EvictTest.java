package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.annotation.Cached;
import dev.larder.annotation.Evict;
import dev.larder.annotation.Key;
import dev.larder.annotation.Put;
import dev.larder.spi.StoreFactory;
import dev.larder.testkit.FaultyStore;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class EvictTest extends Fixture {
    static class Users extends Recorder {
        CompletableFuture<User> write = new CompletableFuture<>();

        @Cached(
                name = "evict.users",
                ttl = "10 mins",
                tags = {"users", "team:{result.teamId}"})
        public User find(long id) {
            return id == 0 ? null : new User(id, ran(id), (int) id % 2);
        }

        @Cached(name = "evict.pages")
        String page(String path) {
            return ran(path);
        }

        @Cached(name = "evict.cells")
        String cell(String sheet, int row) {
            return ran(sheet, row);
        }

        @Evict(name = "evict.users", key = "user.id")
        public void save(User user) throws IOException {
            if (user.name().isEmpty()) {
                throw new IOException("no name");
            }
        }

        @Evict(name = "evict.users", before = true)
        void failAfterEvicting(Long id) {
            throw new IllegalStateException("failed for " + id);
        }

        @Evict(name = "evict.users", key = "result.id")
        User create(User given) {
            return given;
        }

        @Evict(name = "evict.pages", prefix = "/{folder}/")
        @Evict(name = "evict.cells", leading = "folder")
        void dropFolder(String folder) {}

        @Evict(name = "evict.pages", pattern = "*/{file}.htm?")
        void dropFile(String file) {}

        @Evict(tag = "team:{team}")
        void disband(int team) {}

        @Evict(name = "evict.users", tag = "users")
        void dropUsers() {}

        @Evict(name = "evict.pages", all = true)
        void dropPages() {}

        @Evict(instance = true)
        void reset() {}

        @Put(name = "evict.users", key = "result.id")
        User rename(User user, String name) {
            return new User(user.id(), name, user.teamId());
        }

        @Put(name = "evict.pages")
        String publish(@Key String path, String text) {
            return text;
        }

        @Evict(name = "evict.users", key = "id")
        CompletableFuture<User> saveAsync(long id) {
            return write;
        }

        @Evict(name = "evict.users", key = "id", before = true)
        CompletionStage<String> readAfterEvicting(long id) {
            return CompletableFuture.completedFuture(ran("after", id));
        }

        @Evict(name = "evict.users", all = true)
        @Evict(name = "evict.pages", all = true)
        @Put(name = "evict.users", key = "result.id")
        CompletableFuture<User> replaceAll() {
            return write;
        }
    }

    /** Declares no cache of its own. */
    static class Admin {
        @Evict(name = "evict.users")
        void delete(Long id) {}

        @Evict(name = "evict.pages")
        CompletableFuture<Void> unpublish(String path) {
            return CompletableFuture.completedFuture(null);
        }

        @Evict(name = "evict.cells")
        void clear(String sheet, int row) {}

        @Put(name = "evict.pages", key = "path")
        String publish(String path, String text) {
            return text;
        }

        @Put(name = "evict.users", key = "user.id")
        CompletableFuture<User> save(User user) {
            return CompletableFuture.completedFuture(user);
        }
    }

    Users users;

    @BeforeEach
    void create() {
        users = new CachedEvictTest_Users(caches());
    }

    /** Returns the calls that the action really ran. */
    List<String> runsOf(Runnable action) {
        int before = users.runs.size();
        action.run();
        return List.copyOf(users.runs).subList(before, users.runs.size());
    }

    List<String> reloadedUsers() {
        return runsOf(() -> List.of(1, 2, 3).forEach(users::find));
    }

    List<String> reloadedPages(String... paths) {
        return runsOf(() -> Stream.of(paths).forEach(users::page));
    }

    @Test
    void aKeyIsEvictedAfterSuccessOnly() throws IOException {
        reloadedUsers();
        assertThatThrownBy(() -> users.save(new User(2, "", 0))).isInstanceOf(IOException.class);
        assertThat(reloadedUsers()).isEmpty();
        users.save(new User(2, "Ada", 0));
        assertThat(reloadedUsers()).containsExactly("2");
    }

    @Test
    void anEvictionBeforeHoldsThoughTheMethodFails() {
        reloadedUsers();
        assertThatThrownBy(() -> users.failAfterEvicting(3L)).hasMessage("failed for 3");
        assertThatThrownBy(() -> users.failAfterEvicting(null)).hasMessage("failed for null");
        assertThat(reloadedUsers()).containsExactly("3");
    }

    @Test
    void theResultCanGiveTheKeyUnlessItIsNull() {
        reloadedUsers();
        assertThat(users.create(null)).isNull();
        users.create(new User(1, "Ada", 1));
        assertThat(reloadedUsers()).containsExactly("1");
    }

    @Test
    void repeatedEvictionsSelectByPrefixAndLeadingParts() {
        Runnable read = () -> {
            Stream.of("/a/1", "/ab/1", null).forEach(users::page);
            Stream.of("a", "ab").forEach(sheet -> users.cell(sheet, 1));
        };
        read.run();
        users.dropFolder("a");
        assertThat(runsOf(read)).containsExactly("/a/1", "a, 1");
    }

    @Test
    void anArgumentInAPatternIsPlainText() {
        String[] paths = {"/x/a.html", "/x/b.html", "/y/*.html", "/y/[a]\\?.html"};
        reloadedPages(paths);
        users.dropFile("*");
        assertThat(reloadedPages(paths)).containsExactly("/y/*.html");
        users.dropFile("[a]\\?");
        assertThat(reloadedPages(paths)).containsExactly("/y/[a]\\?.html");
    }

    @Test
    void tagsSelectEntries() {
        reloadedUsers();
        users.disband(1);
        assertThat(reloadedUsers()).containsExactly("1", "3");
    }

    @Test
    void aCachedNullKeepsTheTagsThatDoNotReadIt() {
        Cache<?, ?> cache = caches().find("evict.users").orElseThrow();
        assertThat(users.find(0)).isNull();
        assertThat(cache.keys()).hasSize(1);
        users.dropUsers();
        assertThat(cache.keys()).isEmpty();
    }

    @Test
    void aWholeCacheOrAllOfTheInstanceIsEvicted() {
        reloadedUsers();
        reloadedPages("/");
        users.dropPages();
        assertThat(reloadedUsers()).isEmpty();
        assertThat(reloadedPages("/")).hasSize(1);
        users.reset();
        assertThat(reloadedUsers()).hasSize(3);
        assertThat(reloadedPages("/")).hasSize(1);
    }

    @Test
    void aPutStoresByTheRulesOfTheCache() {
        User renamed = users.rename(new User(1, "Ada", 7), "Grace");
        users.publish("/", "home");
        Users elsewhere = new CachedEvictTest_Users(peer());
        assertThat(elsewhere.find(1)).isEqualTo(renamed);
        assertThat(elsewhere.page("/")).isEqualTo("home");
        users.disband(7);
        assertThat(users.find(1)).isNotEqualTo(renamed);
    }

    @Test
    void aFutureEvictsWhenItSucceedsEvenIfTheCallerHasCancelled() {
        reloadedUsers();
        users.saveAsync(2).cancel(true);
        assertThat(reloadedUsers()).isEmpty();
        users.write.complete(new User(2, "Ada", 0));
        eventually(() -> reloadedUsers().equals(List.of("2")));
    }

    @Test
    void aFutureThatFailsEvictsNothing() {
        reloadedUsers();
        IOException failure = new IOException("refused");
        users.write.completeExceptionally(failure);
        assertThatThrownBy(users.saveAsync(2)::get).cause().isSameAs(failure);
        assertThat(reloadedUsers()).isEmpty();
    }

    @Test
    void aFutureMethodCanEvictBefore() {
        reloadedUsers();
        assertThat(users.readAfterEvicting(2).toCompletableFuture().join()).startsWith("after, 2");
        assertThat(reloadedUsers()).containsExactly("2");
    }

    @Test
    void aPutOutlivesTheEvictionsBesideIt() {
        reloadedUsers();
        users.write.complete(new User(2, "Ada", 0));
        assertThat(users.replaceAll().join()).isEqualTo(users.find(2));
        assertThat(reloadedUsers()).containsExactly("1", "3");
    }

    @Test
    void aFutureMethodDoesNotWaitForAStalledStore() {
        FaultyStore faulty = new FaultyStore(store);
        Users slow = new CachedEvictTest_Users(node(builder -> builder.store((StoreFactory) faulty)));
        slow.write.complete(new User(2, "Ada", 0));
        slow.find(2);
        faulty.stall();
        List<CompletableFuture<?>> calls =
                List.of(slow.saveAsync(2), slow.readAfterEvicting(2).toCompletableFuture(), slow.replaceAll());
        assertThat(calls).noneMatch(CompletableFuture::isDone);
        assertThat(slow.runs).containsExactly("2");
        faulty.heal();
        calls.forEach(CompletableFuture::join);
        assertThat(slow.runs).containsExactly("2", "after, 2");
    }

    @Test
    void anotherClassEvictsOnANodeThatHasNotDeclaredTheCache() {
        Runnable read = () -> {
            users.find(1);
            Stream.of("/", "null", null).forEach(users::page);
            users.cell("a", 1);
        };
        read.run();
        Admin admin = new CachedEvictTest_Admin(peer());
        admin.delete(null);
        admin.delete(1L);
        admin.unpublish(null).join();
        admin.clear("a", 1);
        eventually(() -> caches().find("evict.cells").orElseThrow().keys().isEmpty());
        assertThat(runsOf(read)).containsExactly("1", "null", "a, 1");
        assertThat(users.page("null")).isNotEqualTo(users.page(null));
    }

    @Test
    void anotherClassPutsUnlessTheRulesNeedACall() {
        reloadedUsers();
        Admin admin = new CachedEvictTest_Admin(caches());
        admin.publish("/", "home");
        admin.save(new User(2, "Ada", 0)).join();
        assertThat(users.page("/")).isEqualTo("home");
        assertThat(reloadedUsers()).containsExactly("2");
    }
}
