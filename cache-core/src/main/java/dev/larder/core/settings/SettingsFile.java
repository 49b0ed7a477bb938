package dev.larder.core.settings;

import dev.larder.core.support.Checks;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a properties file however an editor has saved it. */
public final class SettingsFile {
    private static final int MAX_BYTES = 1 << 20;

    /** Byte-order marks and the end-of-file mark of DOS, which can be anywhere in files that were joined. */
    private static final Pattern MARKS = Pattern.compile("[\\uFEFF\\x1A]");

    /** What a file of variables for a shell has before each. */
    private static final Pattern EXPORT = Pattern.compile("^export\\h+(?=\\w+=)");

    private SettingsFile() {}

    /** Returns the names and values in the file. */
    public static Properties read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(in);
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "Cannot read the settings file " + file.toAbsolutePath() + ". Check its path and permissions.", e);
        }
    }

    /** Returns the names and values in the resource. */
    public static Properties read(URL resource) {
        try (InputStream in = resource.openStream()) {
            return read(in);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read the settings in " + resource.getPath() + ".", e);
        }
    }

    private static Properties read(InputStream in) throws IOException {
        byte[] bytes = in.readNBytes(MAX_BYTES + 1);
        Checks.require(bytes.length <= MAX_BYTES, () -> "A settings file may have 1 MiB, and this one is larger.");
        // Line by line, so that a space after a backslash does not keep it from continuing the line.
        return parse(MARKS.matcher(decode(bytes))
                .replaceAll("")
                .lines()
                .map(Typed::trim)
                .map(line -> EXPORT.matcher(line).replaceFirst(""))
                .collect(Collectors.joining("\n")));
    }

    private static Properties parse(String text) throws IOException {
        Properties properties = new Properties();
        try {
            properties.load(new StringReader(text));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "A backslash and a u start an escape of four hex digits. In a path, write forward slashes.", e);
        }
        return properties;
    }

    private static String decode(byte[] bytes) {
        Charset wide = wideCharsetOf(bytes);
        Charset charset = wide == null ? StandardCharsets.UTF_8 : wide;
        try {
            return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            if (wide != null) {
                throw new IllegalArgumentException("This is not whole " + wide + " text. Save it as UTF-8.", e);
            }
            return new String(bytes, Charset.forName("windows-1252")); // Latin-1, and what Windows adds to it
        }
    }

    /** Every setting has ASCII in it, whose zero bytes tell the width and byte order even without a mark. */
    private static @Nullable Charset wideCharsetOf(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.startsWith("0000")) {
            return Charset.forName("UTF-32BE");
        } else if (start.startsWith("0000", 4)) {
            return Charset.forName("UTF-32LE");
        } else if (start.startsWith("feff") || start.startsWith("fffe")) {
            return StandardCharsets.UTF_16;
        }
        int[] zeros = new int[2];
        for (int i = 0; i < bytes.length; i++) {
            zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
        }
        if (zeros[0] + zeros[1] == 0) {
            return null;
        }
        return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }
}
