package dev.larder.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.larder.Expiry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever the manual's tables of settings print can be typed back. */
class ManualTablesTest {
    private static final Path MANUAL = Path.of("../docs/settings.md");
    private static final Pattern CODE = Pattern.compile("`([^`]+)`");

    record Row(String setting, List<String> defaults, List<String> values) {}

    static List<Row> rows() throws IOException {
        List<Row> rows = new ArrayList<>();
        String group = null;
        for (String line : Files.readAllLines(MANUAL)) {
            if (line.startsWith("#")) {
                group = Map.of("## Settings of the manager", "", "## Settings of caches", "defaults.")
                        .get(line);
            } else if (group != null && line.startsWith("| `")) {
                String[] cells = line.split("\\|", -1);
                for (String name : codeIn(cells[1])) {
                    rows.add(new Row(group + name, codeIn(cells[2]), codeIn(cells[3])));
                }
            }
        }
        return rows;
    }

    private static List<String> codeIn(String cell) {
        return CODE.matcher(cell).results().map(code -> code.group(1)).toList();
    }

    @Test
    void everySettingHasARow() throws IOException {
        Stream<String> ofCaches = Names.OF_CACHE.keySet().stream().map(name -> "defaults." + name);

        assertThat(rows().stream().map(Row::setting))
                .containsAll(Names.OF_MANAGER.keySet())
                .containsAll(ofCaches.toList());
    }

    @ParameterizedTest
    @MethodSource("rows")
    void aDefaultChangesNothingAndEveryValueIsTaken(Row row) throws Exception {
        for (String printed : row.defaults()) {
            Map<String, Object> typed = Outcome.of(Map.of(row.setting(), printed));
            typed.replace("ttl", Expiry.FOREVER, null); // which the code says by giving none

            assertThat(typed).isEqualTo(Outcome.of(Map.of()));
        }
        for (String printed : row.values()) {
            assertThatNoException().isThrownBy(() -> Outcome.of(Map.of(row.setting(), printed)));
        }
    }
}
