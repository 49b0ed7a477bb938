package dev.larder.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheEntry;
import dev.larder.Delivery;
import dev.larder.cluster.History.Call;
import dev.larder.cluster.History.Commit;
import dev.larder.cluster.History.Gap;
import dev.larder.cluster.History.Invalidation;
import dev.larder.cluster.History.Kind;
import dev.larder.cluster.History.Load;
import dev.larder.cluster.History.Progress;
import dev.larder.cluster.History.Read;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each rule on both sides of its line, in written histories. Times are in milliseconds. */
class RulesTest {
    private static final Key LASTING = new Key(Shelf.ITEMS, 1, 0, 1);
    private static final Key BRIEF = new Key(Shelf.ITEMS, 1, 0, 0);
    private static final Key MENU = LASTING.on(Shelf.MENUS);

    private final History history = new History();

    RulesTest() {
        history.healthyUntil = Time.millis(10_000);
        history.replayedAt = Time.millis(1000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            DONE    |      | 0 | GET  | MEMORY |   19 |
            DONE    |      | 0 | GET  | MEMORY |   21 | promise 1, on the invalidating node
            PENDING |      | 0 | GET  | MEMORY |   21 | promise 1, on the invalidating node
            DONE    | red  | 0 | GET  | MEMORY |   21 | promise 1, on the invalidating node
            DONE    | blue | 0 | GET  | MEMORY |   21 |
            DONE    |      | 1 | GET  | STORE  |  219 |
            DONE    |      | 1 | GET  | MEMORY |  221 | promise 1, on another node
            DONE    |      | 1 | PEEK | STORE  |   21 | promise 1, in the store
            PENDING |      | 1 | PEEK | STORE  |  999 |
            PENDING |      | 1 | PEEK | STORE  | 1001 | promise 1, in the store
            PENDING |      | 1 | GET  | MEMORY | 1201 | promise 1, on another node
            """)
    void anOldValue(Delivery delivery, String tag, int node, Kind kind, CacheEntry.Source source, int at, String rule) {
        invalidate(tag, 10, 20, delivery);
        history.reads.add(new Read(call(kind, node, at), LASTING, value(LASTING, 5), source, false));
        assertThat(broken()).isEqualTo(rule == null ? Set.of() : Set.of(rule));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
             5 |      | 0 | GET  | MEMORY |  19 |
             5 |      | 0 | GET  | MEMORY |  21 | promise 1, on the invalidating node (derived)
             5 | red  | 1 | PEEK | STORE  |  21 | promise 1, in the store (derived)
             5 | blue | 1 | PEEK | STORE  |  21 |
             5 |      | 1 | GET  | MEMORY | 219 |
             5 |      | 1 | GET  | MEMORY | 221 | promise 1, on another node (derived)
            11 |      | 0 | GET  | MEMORY | 500 |
            """)
    void aValueBuiltOnAnOldOne(
            int asOf, String tag, int node, Kind kind, CacheEntry.Source source, int at, String rule) {
        invalidate(tag, 10, 20, Delivery.DONE);
        String menu = menuOn(value(LASTING, asOf));
        history.reads.add(new Read(call(kind, node, at), MENU, menu, source, false));
        assertThat(broken()).isEqualTo(rule == null ? Set.of() : Set.of(rule));
    }

    @ParameterizedTest
    @CsvSource({"25, MEMORY, false", "35, MEMORY, true", "35, STORE, true", "35, LOADER, false"})
    void aDerivedEntryEndsAtTheDeadlineOfItsSource(int at, CacheEntry.Source source, boolean violates) {
        String text = value(BRIEF, 0);
        history.reads.add(new Read(call(Kind.GET, 0, 0), BRIEF, text, CacheEntry.Source.LOADER, false));
        history.reads.add(new Read(call(Kind.GET, 1, at), MENU, menuOn(text), source, false));
        assertThat(broken()).isEqualTo(violates ? Set.of(Integrity.EXPIRED + Finality.DERIVED) : Set.of());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
             5 | 0 |   69 |
             5 | 0 |   71 | promise 1, on the invalidating node (database)
             5 | 1 | 1199 |
             5 | 1 | 1201 | promise 1, on another node (database)
            11 | 0 | 1201 |
            """)
    void aCommittedRowHoldsOnceANodesLagHasPassedIt(int asOf, int node, int at, String rule) {
        history.commits.add(new Commit("test", LASTING::equals, "red", Time.millis(10), Time.millis(20)));
        history.progress.add(new Progress(0, Time.millis(50), Time.millis(19)));
        history.progress.add(new Progress(0, Time.millis(70), Time.millis(21)));
        history.progress.add(new Progress(0, Time.millis(90), Time.millis(80)));
        history.reads.add(new Read(call(Kind.GET, node, at), LASTING, value(LASTING, asOf), null, false));
        assertThat(broken()).isEqualTo(rule == null ? Set.of() : Set.of(rule));
    }

    private String menuOn(String source) {
        String page = value(MENU.on(Shelf.PAGES), 15);
        String menu = value(MENU, 15);
        history.sources.put(page, List.of(source));
        history.sources.put(menu, List.of(page));
        return menu;
    }

    @Test
    void aLoadThatBeganDuringTheInvalidationStands() {
        invalidate(null, 10, 20, Delivery.DONE);
        history.reads.add(new Read(call(Kind.GET, 0, 500), LASTING, value(LASTING, 11), null, false));
        assertThat(broken()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 | nothing              | promise 2, within a node
            1 | nothing              | promise 2, across nodes
            0 | invalidation         |
            1 | invalidation         |
            0 | earlier invalidation | promise 2, within a node
            1 | tag                  | promise 2, across nodes
            1 | refresh              |
            0 | gap                  |
            1 | outage               |
            0 | outage               | promise 2, within a node
            """)
    void twoLoadsAtOnce(int secondNode, String between, String rule) {
        history.loads.add(new Load(call(Kind.GET, 0, 10), LASTING, Time.millis(11), Time.millis(40)));
        history.loads.add(new Load(call(Kind.GET, secondNode, 30), LASTING, Time.millis(31), Time.millis(50)));
        switch (between) {
            case "invalidation" -> invalidate(null, 20, 21, Delivery.DONE);
            case "earlier invalidation" -> invalidate(null, 8, 9, Delivery.DONE);
            case "tag" -> invalidate("red", 20, 21, Delivery.DONE);
            case "refresh" -> call(Kind.REFRESH, 2, 20);
            case "gap" -> history.gaps.add(new Gap(0, Time.millis(20)));
            case "outage" -> history.healthyUntil = 0;
            default -> {}
        }
        assertThat(broken()).isEqualTo(rule == null ? Set.of() : Set.of(rule));
    }

    @ParameterizedTest
    @CsvSource({"25, false, false", "35, false, true", "35, true, false", "2035, true, true"})
    void aValueEndsAtItsDeadline(int at, boolean stale, boolean violates) {
        String text = value(BRIEF, 0);
        history.reads.add(new Read(call(Kind.GET, 0, 0), BRIEF, text, CacheEntry.Source.LOADER, false));
        history.reads.add(new Read(call(Kind.GET, 1, at), BRIEF, text, CacheEntry.Source.STORE, stale));
        assertThat(broken()).isEqualTo(violates ? Set.of(Integrity.EXPIRED) : Set.of());
    }

    @ParameterizedTest
    @CsvSource({"red ITEMS:1/0/0", "red ITEMS:1/0/"})
    void anotherKeysValueOrPartOfOneIsForeign(String text) {
        value(BRIEF, 0);
        value(LASTING, 0);
        history.reads.add(new Read(call(Kind.GET, 0, 5), LASTING, text, null, false));
        assertThat(broken()).containsExactly(Integrity.FOREIGN);
    }

    @ParameterizedTest
    @CsvSource({"0, true", "50, false"})
    void aTrendIgnoresASpikeButNotALeak(int leak, boolean flat) {
        Trend trend = new Trend("rows", 10);
        IntStream.range(0, 12).forEach(round -> trend.add(round == 10 ? 9000 : 1000 + (long) leak * round));
        assertThat(trend.isFlat()).isEqualTo(flat);
    }

    private String value(Key key, int asOf) {
        Value value = new Value(key, "red " + key, 0, Time.millis(asOf));
        history.values.put(value.text(), value);
        return value.text();
    }

    private Call call(Kind kind, int node, int start) {
        Call call = new Call(kind, node, List.of(LASTING), Time.millis(start));
        call.end = Time.millis(start + 1L);
        history.calls.add(call);
        return call;
    }

    private void invalidate(String tag, int start, int end, Delivery delivery) {
        history.invalidations.add(
                new Invalidation("test", 0, LASTING::equals, tag, Time.millis(start), Time.millis(end), delivery));
    }

    private Set<String> broken() {
        Verdict verdict = new Verdict();
        Finality.check(history, verdict);
        SingleLoad.check(history, verdict);
        Integrity.check(history, verdict);
        return verdict.violations().keySet();
    }
}
