package dev.larder.fuzz;

import java.nio.charset.StandardCharsets;

/** What the targets share. */
final class Inputs {
    private Inputs() {}

    /** Reads UTF-8, and turns private-use characters into lone surrogates, which UTF-8 cannot hold. */
    static String text(byte[] bytes) {
        char[] chars = new String(bytes, StandardCharsets.UTF_8).toCharArray();
        for (int i = 0; i < chars.length; i++) {
            if (chars[i] >= 0xE000 && chars[i] < 0xE800) {
                chars[i] = (char) (chars[i] - 0x800);
            }
        }
        return new String(chars);
    }

    static void check(boolean holds, String claim) {
        if (!holds) {
            throw new AssertionError("Expected that " + claim);
        }
    }
}
