package dev.larder.samples.replay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** The text in a stream of bytes, whose compression and encoding are told by its first bytes. */
final class Input implements Closeable {
    private static final int SAMPLE = 1_024;
    private static final int BUFFER = 65_536;

    private final Counted bytes;
    private final long length;
    private final Charset charset;
    private final Reader text;

    /** The length is 0 if unknown. */
    Input(InputStream stream, long length) throws IOException {
        this.bytes = new Counted(stream);
        this.length = length;
        try {
            InputStream plain = new BufferedInputStream(bytes, BUFFER);
            if (startsWith(peek(plain), 0x1F, 0x8B)) {
                plain = new BufferedInputStream(new GZIPInputStream(plain, BUFFER), BUFFER);
            }
            this.charset = charsetOf(peek(plain));
            this.text = new InputStreamReader(plain, charset.newDecoder());
        } catch (IOException e) {
            stream.close();
            throw explained(e);
        }
    }

    /** Reads characters, whose lines must then go through {@link #decode}. */
    int read(char[] buffer) throws IOException {
        try {
            return text.read(buffer);
        } catch (IOException e) {
            throw explained(e);
        }
    }

    /**
     * Takes a line of bytes as UTF-8 if it is that. Any other stays a character a byte: keys are only compared, so the
     * code page does not matter as long as different keys stay different.
     */
    String decode(String line) {
        if (!charset.equals(ISO_8859_1) || isAscii(line)) {
            return line;
        }
        try {
            return UTF_8.newDecoder().decode(ISO_8859_1.encode(line)).toString();
        } catch (CharacterCodingException e) {
            return line;
        }
    }

    double shareRead() {
        return length == 0 ? Double.NaN : Math.min(1, (double) bytes.count / length);
    }

    @Override
    public void close() throws IOException {
        text.close();
    }

    private static Charset charsetOf(byte[] start) {
        if (startsWith(start, 0xFF, 0xFE, 0, 0) || startsWith(start, 0, 0, 0xFE, 0xFF)) {
            return Charset.forName("UTF-32");
        }
        if (startsWith(start, 0xFF, 0xFE)) {
            return UTF_16LE;
        }
        if (startsWith(start, 0xFE, 0xFF)) {
            return UTF_16BE;
        }
        return isUnmarked(UTF_16LE, start) ? UTF_16LE : isUnmarked(UTF_16BE, start) ? UTF_16BE : ISO_8859_1;
    }

    /** UTF-16 without a byte order mark has no NUL, has a line end, and has enough ASCII to rule out chance. */
    private static boolean isUnmarked(Charset utf16, byte[] start) {
        String sample = new String(start, utf16);
        long ascii = sample.chars().filter(c -> c < 0x80).count();
        return sample.indexOf(0) < 0
                && (sample.contains("\n") || sample.contains("\r") || ascii == sample.length())
                && ascii * 4 > sample.length();
    }

    private static boolean isAscii(String line) {
        for (int i = 0; i < line.length(); i++) {
            if (line.charAt(i) >= 0x80) {
                return false;
            }
        }
        return true;
    }

    private static byte[] peek(InputStream stream) throws IOException {
        stream.mark(SAMPLE);
        byte[] start = stream.readNBytes(SAMPLE);
        stream.reset();
        return start;
    }

    private static boolean startsWith(byte[] start, int... mark) {
        return start.length >= mark.length
                && IntStream.range(0, mark.length).allMatch(i -> Byte.toUnsignedInt(start[i]) == mark[i]);
    }

    private static IOException explained(IOException e) {
        if (e instanceof EOFException) {
            return new IOException("the gzip data is cut short; the file is incomplete or still being written", e);
        }
        if (e instanceof ZipException) {
            return new IOException("the gzip data is damaged (" + e.getMessage() + ")", e);
        }
        if (e instanceof CharacterCodingException) {
            return new IOException("starts as UTF-16 or UTF-32, but is binary or cut short", e);
        }
        return e;
    }

    private static final class Counted extends FilterInputStream {
        private long count;

        Counted(InputStream in) {
            super(in);
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int read = super.read(buffer, offset, length);
            count += Math.max(read, 0);
            return read;
        }

        /** GZIPInputStream looks for a further member only if bytes are available, and a pipe may have none just then. */
        @Override
        public int available() {
            return 1;
        }
    }
}
