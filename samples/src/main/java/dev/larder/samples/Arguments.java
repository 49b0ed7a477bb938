package dev.larder.samples;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A command line of {@code --flag}, {@code --option value} or {@code --option=value}, and operands. Immutable. */
public final class Arguments {
    private static final Pattern NUMBER = Pattern.compile("\\d{1,18}|\\d{1,3}([,_]\\d{3}){1,5}");

    private final Map<String, List<String>> given = new HashMap<>();
    private final List<String> operands = new ArrayList<>();

    /**
     * Reads the words. {@code --help} is always a flag, and everything after {@code --} is an operand.
     *
     * @throws UsageException if an option is unknown or lacks its value
     */
    public Arguments(List<String> words, List<String> options, List<String> flags) {
        Deque<String> rest = new ArrayDeque<>(words);
        while (!rest.isEmpty()) {
            String word = rest.remove();
            String name = word.split("=", 2)[0];
            if (word.equals("--")) {
                operands.addAll(rest);
                rest.clear();
            } else if (word.equals("-") || !word.startsWith("-")) {
                operands.add(word);
            } else if (word.equals("--help") || word.equals("-h")) {
                given.put("--help", List.of());
            } else if (flags.contains(word)) {
                given.put(word, List.of());
            } else if (flags.contains(name)) {
                throw new UsageException(name + " takes no value");
            } else if (options.contains(name)) {
                String value = name.equals(word) ? rest.poll() : word.substring(name.length() + 1);
                if (value == null || value.isEmpty() || value.startsWith("--")) {
                    throw new UsageException(name + " needs a value");
                }
                given.computeIfAbsent(name, unused -> new ArrayList<>()).add(value);
            } else {
                List<String> known = Stream.of(options, flags, List.of("--help"))
                        .flatMap(List::stream)
                        .toList();
                throw new UsageException("unknown option " + name + "; the options are " + String.join(", ", known));
            }
        }
    }

    /** Tells whether the flag or option was given. */
    public boolean has(String name) {
        return given.containsKey(name);
    }

    /** Returns each value that the option was given. */
    public List<String> all(String option) {
        return List.copyOf(given.getOrDefault(option, List.of()));
    }

    /** Returns the value of an option that may be given once. */
    public Optional<String> one(String option) {
        if (all(option).size() > 1) {
            throw new UsageException(option + " may be given only once");
        }
        return all(option).stream().findFirst();
    }

    /** Returns the words that are no options. */
    public List<String> operands() {
        return List.copyOf(operands);
    }

    /** Reads the value of an option as a whole number, which may be grouped as in 10,000 or 10_000. */
    public static long number(String option, String value, long least, long most) {
        if (NUMBER.matcher(value).matches()) {
            long number = Long.parseLong(value.replaceAll("[,_]", ""));
            if (number >= least && number <= most) {
                return number;
            }
        }
        throw new UsageException(String.format(
                Locale.ROOT, "%s needs a whole number from %,d to %,d, not \"%s\"", option, least, most, value));
    }
}
