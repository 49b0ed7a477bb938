package dev.larder.core.settings;

import dev.larder.core.support.Log;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A key as it was typed: {@code larder.defaults.ttl}, {@code defaults.ttl}, {@code LARDER_DEFAULTS_TTL} or another's. */
record Key(String text) {
    private static final int MAX_LENGTH = 1100;
    private static final Pattern PREFIX = Pattern.compile("(?i)^larder[._]");
    private static final Pattern GROUP = Pattern.compile("(?i)(defaults|caches)[._\\[]");
    private static final Pattern FIRST_WORD = Pattern.compile("([^._]+)[._](.+)");

    boolean hasPrefix() {
        return PREFIX.matcher(text).lookingAt();
    }

    boolean isVariable() {
        return hasPrefix() && text.charAt("larder".length()) == '_';
    }

    boolean hasDots() {
        return text.contains(".");
    }

    boolean isInAGroup() {
        return GROUP.matcher(name()).lookingAt();
    }

    /** Tells whether this JVM has a variable or system property of this name, as it has PATH and java.home. */
    boolean isOfThisProcess() {
        return !text.isEmpty() && (System.getenv().containsKey(text) || System.getProperty(text) != null);
    }

    private String name() {
        return PREFIX.matcher(text).replaceFirst("");
    }

    Optional<Setting> setting() {
        if (text.length() > MAX_LENGTH) {
            return Optional.empty();
        }
        return isVariable() ? Setting.ofVariable(name()) : Setting.of(name());
    }

    boolean hasMisspeltPrefix() {
        Matcher words = FIRST_WORD.matcher(text);
        return !hasPrefix()
                && words.matches()
                && Spelling.distance(words.group(1), "larder") <= 1
                && new Key("larder" + text.substring(words.end(1))).setting().isPresent();
    }

    /** Tells whether this is a setting, or a slip away from one. */
    boolean isLikeASetting() {
        return text.length() <= MAX_LENGTH
                && (setting().isPresent() || isInAGroup() || hasMisspeltPrefix() || Names.isNear(dotted()));
    }

    private String dotted() {
        return isVariable() ? name().toLowerCase(Locale.ROOT).replace('_', '.') : name();
    }

    /** Says that this is no setting, and which one may be meant. */
    String unknown() {
        if (text.length() > MAX_LENGTH) {
            return "The name of a setting may have " + MAX_LENGTH + " characters.";
        } else if (Values.mayBePartOfAUri(text)) {
            return "Unknown setting, whose name is not shown because it may be part of a URI. Write a store on one"
                    + " line, as store=URI, with its password in the URI.";
        }
        return "Unknown setting " + this + "."
                + meant().map(meant -> " Did you mean \"" + Log.show(meant) + "\"?")
                        .orElse("");
    }

    private Optional<String> meant() {
        if (hasMisspeltPrefix()) {
            return Optional.of(FIRST_WORD.matcher(text).replaceFirst(hasDots() ? "larder.$2" : "LARDER_$2"));
        } else if (!isLikeASetting() && (isVariable() || !hasPrefix())) {
            return Optional.empty();
        }
        String meant = text.substring(0, text.length() - name().length()) + Names.nearest(dotted());
        return Optional.of(isVariable() ? meant.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_") : meant);
    }

    @Override
    public String toString() {
        return Values.mayBePartOfAUri(text) ? "that may be part of a URI" : "\"" + Log.show(text) + "\"";
    }
}
