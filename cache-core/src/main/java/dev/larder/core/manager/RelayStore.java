package dev.larder.core.manager;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.StoreStatus;
import dev.larder.core.store.Envelope;
import dev.larder.core.store.Lease;
import dev.larder.core.store.StoreLink;
import dev.larder.internal.Relay;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Write;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A link as a relay shows it. Its notes are entries of a cache whose name no user's cache can have. */
record RelayStore(StoreLink link, String namespaceScope) implements Relay.Store {
    private static final String FORMAT = "note/1";

    @Override
    public String name() {
        return link.status().name();
    }

    @Override
    public boolean isCaughtUp() {
        StoreStatus status = link.status();
        return link.isUp() && status.pendingInvalidations() == 0;
    }

    @Override
    public Optional<String> readNote(String name) {
        return link.read(List.of(keyOf(name)))
                .join()
                .map(values -> values.get(0)
                        .flatMap(value -> Envelope.parse(value.bytes()))
                        .filter(envelope -> envelope.format().equals(FORMAT))
                        .flatMap(envelope -> Optional.ofNullable(envelope.payload()))
                        .map(payload -> new String(payload, UTF_8))
                        .orElse(""));
    }

    @Override
    public boolean writeNote(String name, String text, Duration ttl) {
        Lease lease = new Lease(List.of(keyOf(name)), link.newToken());
        Envelope note = new Envelope(
                0, 0, System.currentTimeMillis(), ttl.toMillis(), 0, 0, false, FORMAT, Set.of(), text.getBytes(UTF_8));
        Write write = new Write(keyOf(name), lease.token(), note.toBytes(), ttl, Set.of());
        return link.acquire(lease, Mode.TAKE_OVER).join().isPresent()
                && link.commit(lease, List.of(write))
                        .join()
                        .map(stored -> stored.get(0))
                        .orElse(false);
    }

    private String keyOf(String name) {
        return namespaceScope + "%notes:" + name;
    }
}
