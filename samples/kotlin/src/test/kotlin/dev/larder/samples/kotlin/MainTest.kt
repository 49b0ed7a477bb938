package dev.larder.samples.kotlin

import java.io.ByteArrayOutputStream
import java.io.PrintStream
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test

class MainTest {
    @Test
    fun `the sample tells what the cache saved`() {
        val output = ByteArrayOutputStream()
        val console = System.out
        System.setOut(PrintStream(output, true))
        try {
            main()
        } finally {
            System.setOut(console)
        }
        assertThat(output.toString().trim().lines())
            .containsExactly(
                "100 callers, the first one cancelled: 99 got [Price(item=tea, cents=250)], supplier calls: 1",
                "Watching: Price(item=tea, cents=250)",
                "After a change event: Price(item=tea, cents=275)",
                "A flow collected twice: [[tea packed, tea shipped], [tea packed, tea shipped]], supplier calls: 1",
                "After a restart: Price(item=tea, cents=275), supplier calls: 0",
            )
    }
}
