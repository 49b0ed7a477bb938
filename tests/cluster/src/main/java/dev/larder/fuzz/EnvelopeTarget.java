package dev.larder.fuzz;

import dev.larder.Expiry;
import dev.larder.core.store.Envelope;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Fuzzes {@link Envelope#parse}, with the checksum put right so that inputs get past it. */
public final class EnvelopeTarget {
    private EnvelopeTarget() {}

    /** Jazzer calls this with each input. */
    public static void fuzzerTestOneInput(byte[] input) {
        Envelope.parse(input).ifPresent(EnvelopeTarget::check);
        CRC32C checksum = new CRC32C();
        checksum.update(input);
        byte[] sealed = ByteBuffer.allocate(input.length + Integer.BYTES)
                .put(input)
                .putInt((int) checksum.getValue())
                .array();
        Envelope.parse(sealed).ifPresent(EnvelopeTarget::check);
    }

    private static void check(Envelope envelope) {
        Inputs.check(envelope.grace() >= 0 && envelope.grace() <= envelope.ttl(), "the grace is part of the TTL");
        Inputs.check(envelope.ttl() <= Expiry.FOREVER.toMillis(), "the TTL can be counted in nanoseconds");
        byte[] written = envelope.toBytes();
        Envelope again = Envelope.parse(written).orElseThrow();
        Inputs.check(Arrays.equals(again.toBytes(), written), "writing and reading changes nothing");
        Inputs.check(Arrays.equals(again.payload(), envelope.payload()), "the payload is whole");
        Inputs.check(again.tags().equals(envelope.tags()), "the tags are kept");
    }
}
