package dev.larder.core.keys;

import dev.larder.spi.KeyStrategy;

/** The key strategies that are built in. */
public final class KeyStrategies {
    private KeyStrategies() {}

    /** A strategy that is known to encode the whole key canonically, so that a bad key type can fail early. */
    interface Canonical extends KeyStrategy {}

    /** The canonical text itself. */
    public static final class Plain implements Canonical {
        @Override
        public String name() {
            return "readable";
        }

        @Override
        public String encode(Key key) {
            return key.text();
        }

        @Override
        public Keeps keeps() {
            return Keeps.TEXT;
        }
    }

    /** The SHA-256 of each part. */
    public static final class HashedParts implements Canonical {
        @Override
        public String name() {
            return "sha256-parts";
        }

        @Override
        public String encode(Key key) {
            return key.text(KeyText::sha256);
        }

        @Override
        public Keeps keeps() {
            return Keeps.PARTS;
        }
    }

    /** The SHA-256 of the whole. */
    public static final class Hashed implements Canonical {
        @Override
        public String name() {
            return "sha256";
        }

        @Override
        public String encode(Key key) {
            return KeyText.sha256(key.text());
        }
    }
}
