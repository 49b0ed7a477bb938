package dev.larder.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.codec.Base16;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/** One of the store's Lua scripts. */
final class Script {
    /** Marks, the list of keys, and the checks at the start. */
    static final Script UPKEEP = new Script(read("upkeep.lua"));

    final byte[] text;
    final byte[] digest;

    private Script(String source) {
        text = source.getBytes(UTF_8);
        digest = Base16.digest(text).getBytes(UTF_8);
    }

    /**
     * Returns the script for entries, leases, tags and messages. What it must know of the server is part of its text,
     * which costs a call less than arguments would.
     *
     * @param strings whether the user may call the commands for strings
     */
    static Script store(boolean strings, boolean cluster) {
        return new Script("local STRINGS, CLUSTER = " + strings + ", " + cluster + "\n" + read("shortcuts.lua")
                + read("store.lua"));
    }

    private static String read(String name) {
        try (InputStream file = Script.class.getResourceAsStream(name)) {
            return new String(
                    Objects.requireNonNull(file, name + " is missing from the jar")
                            .readAllBytes(),
                    UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
