package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The examples of docs/annotations.md, with {@link UserService}, {@link Directory} and {@link Mailbox}. */
class AnnotationsDocsTest {
    private final CacheManager caches = Larder.create();
    private final Repository repository = new Repository();

    @AfterEach
    void close() {
        caches.close();
    }

    @Test
    void cachesAndEvicts() {
        // snippet: annotations-create
        UserService users = new CachedUserService(caches, repository);
        // end snippet
        assertThat(users.find(1)).isSameAs(users.find(1));
        users.save(new User(1, "Grace", 7));
        assertThat(users.find(1).name()).isEqualTo("Grace");
    }

    @Test
    void sharesEntriesAndRules() {
        Directory directory = new CachedDirectory(caches, repository);
        User first = directory.member(1);
        assertThat(directory.members(List.of(1L, 2L)).get(1L)).isSameAs(first);
        assertThat(directory.rename(2, "Grace")).isSameAs(directory.member(2));
        directory.disband(7);
        assertThat(directory.member(1)).isNotSameAs(first);
        assertThat(directory.search("Ada", List.of())).isSameAs(directory.search("Ada", List.of("other")));
    }

    @Test
    void showsWhatIsRunning() {
        CompletableFuture<Integer> synced = new CompletableFuture<>();
        Mailbox client = folder -> synced;
        CachedMailbox mailbox = new CachedMailbox(caches, client);
        CompletableFuture<Integer> fetched = mailbox.sync("inbox");
        boolean spinning = mailbox.syncCache().loadingKeys().contains("inbox");
        assertThat(spinning).isTrue();
        synced.complete(3);
        assertThat(fetched.join()).isEqualTo(3);
    }
}
