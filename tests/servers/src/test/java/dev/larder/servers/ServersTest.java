package dev.larder.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class ServersTest {
    private static final byte[] PING = "PING\r\n".getBytes(StandardCharsets.US_ASCII);

    @Test
    void restartsWithAndWithoutDataAndLeavesNoProcess() {
        try (RedisServer redis = RedisServer.start("requirepass secret")) {
            redis.command("SET", "k", "v");
            redis.restart();
            assertThat(redis.command("GET", "k")).isEqualTo("v");
            redis.restartEmpty();
            assertThat(redis.list("GET", "k")).isEmpty();
        }
        assertThat(ProcessHandle.current().children()).isEmpty();
    }

    @Test
    void proxyStallsDropsAndCuts() throws IOException {
        try (RedisServer redis = RedisServer.start();
                FaultyProxy proxy = FaultyProxy.to(redis.port());
                Socket socket = new Socket()) {
            socket.connect(Ports.address(proxy.port()));
            proxy.stall();
            assertSilent(socket);
            proxy.heal();
            socket.setSoTimeout(0);
            assertThat(socket.getInputStream().readNBytes(7)).asString().isEqualTo("+PONG\r\n");
            assertThat(proxy.roundTrips()).isEqualTo(1);

            proxy.drop();
            assertSilent(socket);

            proxy.cut();
            assertThatThrownBy(() -> Resp.send(proxy.port(), null, "PING")).isInstanceOf(UncheckedIOException.class);
            proxy.heal();
            assertThat(Resp.send(proxy.port(), null, "PING")).containsExactly("PONG");
        }
    }

    private static void assertSilent(Socket socket) throws IOException {
        socket.setSoTimeout(100);
        socket.getOutputStream().write(PING);
        assertThatThrownBy(() -> socket.getInputStream().read()).isInstanceOf(SocketTimeoutException.class);
    }
}
