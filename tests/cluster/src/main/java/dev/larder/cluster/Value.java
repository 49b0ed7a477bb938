package dev.larder.cluster;

/**
 * What one load or put gave a cache. No two have the same text.
 *
 * @param version the version of the key's row in the source
 * @param asOf an invalidation that starts later must end this value: when the source was read, or the put returned
 */
record Value(Key key, String text, long version, long asOf) {
    /** Returns the tag, which only the value tells. */
    static String tagOf(String text) {
        return text.substring(0, text.indexOf(' '));
    }

    String tag() {
        return tagOf(text);
    }

    @Override
    public String toString() {
        return "version " + version + " of " + key + " (tag " + tag() + ", as of " + Time.show(asOf) + ")";
    }
}
