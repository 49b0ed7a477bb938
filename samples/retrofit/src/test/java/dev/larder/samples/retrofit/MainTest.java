package dev.larder.samples.retrofit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class MainTest {
    @Test
    void cachesEvictsSharesAndTimes() throws IOException {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        Main.run(new PrintStream(printed, true, UTF_8));
        assertThat(printed.toString(UTF_8).replaceAll("\\d+ ms", "N ms")).isEqualToNormalizingNewlines("""
                Reading a note twice
                  loading notes took N ms
                  Buy milk; requests so far: 1
                  Buy milk; requests so far: 1
                Saving it, and reading it again
                  loading notes took N ms
                  Buy oat milk; requests so far: 3
                Counting twice at once
                  busy: true
                  loading count took N ms
                  1 and 1; requests so far: 4
                  busy: false
                """);
    }
}
