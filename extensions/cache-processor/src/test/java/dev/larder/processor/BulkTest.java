package dev.larder.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.annotation.Cached;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BulkTest extends Fixture {
    static class Subject extends Recorder {
        CompletableFuture<Map<Long, String>> pending = new CompletableFuture<>();

        @Cached(name = "bulk.names", ttlMethod = "ttlOf", tags = "id:{id}")
        String name(long id) {
            ran(id);
            return id < 0 ? null : "n" + id;
        }

        Duration ttlOf(long id) {
            return Duration.ofMinutes(Math.abs(id));
        }

        @Cached(name = "bulk.names", bulk = true)
        Map<Long, String> names(Collection<Long> ids) throws IOException {
            ran(ids);
            if (ids.contains(13L)) {
                throw new IOException("unlucky");
            }
            return ids.stream().filter(id -> id > 0).collect(Collectors.toMap(id -> id, id -> "n" + id));
        }

        @Cached(name = "bulk.names", bulk = true, key = "users.id")
        List<String> namesOf(List<User> users) {
            ran(users.stream().map(User::id).toList());
            return users.stream()
                    .filter(user -> user.id() != 13)
                    .map(user -> "n" + user.id())
                    .toList();
        }

        @Cached(name = "bulk.names", bulk = true)
        CompletableFuture<Map<Long, String>> namesAsync(Set<Long> ids) {
            ran(ids);
            return pending;
        }

        @Cached(name = "bulk.words")
        String word(String language, String word) {
            return ran(language, word);
        }

        @Cached(name = "bulk.words", bulk = true)
        CompletionStage<List<String>> words(String language, Iterable<String> words) {
            List<String> translated = new ArrayList<>();
            words.forEach(word -> translated.add(ran(language, word)));
            return CompletableFuture.completedFuture(translated);
        }
    }

    CachedBulkTest_Subject subject;

    @BeforeEach
    void create() {
        subject = new CachedBulkTest_Subject(caches());
    }

    static List<User> users(long... ids) {
        return Arrays.stream(ids).mapToObj(id -> new User(id, "", 0)).toList();
    }

    @Test
    void onlyWhatIsMissingIsAskedFor() throws IOException {
        subject.name(1);
        assertThat(subject.names(List.of(3L, 2L, 2L, 1L)))
                .containsExactly(Map.entry(3L, "n3"), Map.entry(2L, "n2"), Map.entry(1L, "n1"));
        subject.nameCache().invalidate(2L);
        subject.names(List.of(1L, 2L, 3L));
        assertThat(subject.names(List.of())).isEmpty();
        assertThat(subject.runs).containsExactly("1", "[3, 2]", "[2]");
        Subject other = new CachedBulkTest_Subject(peer());
        assertThat(other.name(3)).isEqualTo("n3");
        assertThat(other.runs).isEmpty();
    }

    @Test
    void aListKeepsOrderDuplicatesAndNulls() {
        subject.name(-1);
        assertThat(subject.namesOf(users(2, -1, 1, 2))).containsExactly("n2", null, "n1", "n2");
        assertThat(subject.runs).containsExactly("-1", "[2, 1]");
    }

    @Test
    void whatAMapLeavesOutIsAbsentAndAskedForAgain() throws IOException {
        subject.name(-1);
        assertThat(subject.names(List.of(-1L, -2L, 1L))).containsOnlyKeys(1L);
        subject.names(List.of(-2L, 1L));
        assertThat(subject.runs).containsExactly("-1", "[-2, 1]", "[-2]");
    }

    @Test
    void failuresAndListsOfTheWrongLengthStoreNothing() {
        assertThatThrownBy(() -> subject.names(List.of(13L, 1L))).isInstanceOf(IOException.class);
        assertThatThrownBy(() -> subject.namesOf(users(13, 1)))
                .hasMessageContaining("namesOf was given 2 elements and returned 1 values");
        assertThat(subject.nameCache().keys()).isEmpty();
    }

    @Test
    void theRulesOfTheSingleMethodApplyToEachElement() {
        subject.namesOf(users(1, 5, 9));
        clock.advance(Duration.ofMinutes(2));
        caches().invalidateTag("id:9");
        assertThat(subject.nameCache().keys()).containsExactly(5L);
    }

    @Test
    void aFutureSharesItsLoadWithTheSingleMethod() {
        CompletableFuture<Map<Long, String>> all = subject.namesAsync(Set.of(1L));
        eventually(() -> !subject.runs.isEmpty());
        CompletableFuture<String> single = onNewThread(() -> subject.name(1));
        subject.pending.complete(Map.of(1L, "bulk", 99L, "not asked for"));
        assertThat(all.join()).isEqualTo(Map.of(1L, "bulk"));
        assertThat(single.join()).isEqualTo("bulk");
        assertThat(subject.nameCache().keys()).containsExactly(1L);
    }

    @Test
    void cancellingTheOnlyCallerCancelsTheMethodsFuture() {
        CompletableFuture<Map<Long, String>> all = subject.namesAsync(Set.of(1L, 2L));
        eventually(() -> subject.pending.getNumberOfDependents() > 0);
        all.cancel(true);
        eventually(subject.pending::isCancelled);
        assertThat(subject.name(1)).isEqualTo("n1");
    }

    @Test
    void otherArgumentsArePartOfEachKey() {
        String known = subject.word("fr", "cat");
        subject.word("de", "dog");
        assertThat(subject.words("fr", Arrays.asList("dog", "cat", null))
                        .toCompletableFuture()
                        .join())
                .containsExactly("fr, dog#3", known, "fr, null#4");
    }
}
