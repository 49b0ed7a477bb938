package dev.larder.processor;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A function as {@code kotlin.Metadata} records it. The few fields are read here, because Kotlin's library for that would
 * bring the standard library into the build of every Java project.
 *
 * @param annotations their class names, which the compiler records since Kotlin 2.4
 */
record KotlinFunction(String name, String jvmName, boolean suspends, List<String> annotations) {
    // The numbers of fields in Kotlin's metadata.proto and jvm_metadata.proto.
    private static final int CLASS_FUNCTION = 9;
    private static final int FILE_FUNCTION = 3;
    private static final int NAME = 2;
    private static final int FLAGS = 9;
    private static final int ANNOTATION = 12;
    private static final int ANNOTATION_CLASS = 1;
    private static final int SIGNATURE = 100;
    private static final int SIGNATURE_NAME = 1;
    private static final int SUSPEND_FLAG = 1 << 13;

    /** Returns the functions of a class or a file, and none if the metadata is of a form that is not known here. */
    static List<KotlinFunction> allIn(Use metadata) {
        int kind = metadata.value("k", Integer.class, 1);
        String data = String.join("", metadata.list("d1", String.class));
        List<String> strings = metadata.list("d2", String.class);
        if ((kind != 1 && kind != 2) || !data.startsWith("\0")) {
            return List.of();
        }
        try {
            ByteBuffer bytes = ByteBuffer.wrap(data.substring(1).getBytes(ISO_8859_1));
            Message.take(bytes, Message.varint(bytes)); // how to abbreviate strings, which is not done to these
            return Message.read(bytes).messages(kind == 1 ? CLASS_FUNCTION : FILE_FUNCTION).stream()
                    .map(function -> of(function, strings))
                    .toList();
        } catch (RuntimeException unknownForm) {
            return List.of();
        }
    }

    private static KotlinFunction of(Message function, List<String> strings) {
        String name = strings.get(function.number(NAME).orElseThrow());
        return new KotlinFunction(
                name,
                function.messages(SIGNATURE).stream()
                        .flatMap(signature -> signature.number(SIGNATURE_NAME).stream())
                        .map(strings::get)
                        .findFirst()
                        .orElse(name),
                (function.number(FLAGS).orElse(0) & SUSPEND_FLAG) != 0,
                function.messages(ANNOTATION).stream()
                        .map(annotation ->
                                strings.get(annotation.number(ANNOTATION_CLASS).orElseThrow()))
                        .map(descriptor -> descriptor.replaceAll("^L|;$", "").replace('/', '.'))
                        .toList());
    }

    /** A field of a protocol buffer, whose value is an integer or bytes. */
    private record Field(int number, Object value) {}

    private record Message(List<Field> fields) {
        static Message read(ByteBuffer bytes) {
            List<Field> fields = new ArrayList<>();
            while (bytes.hasRemaining()) {
                int tag = varint(bytes);
                Object value = switch (tag & 7) {
                    case 0 -> varint(bytes);
                    case 1 -> take(bytes, Long.BYTES);
                    case 2 -> take(bytes, varint(bytes));
                    case 5 -> take(bytes, Integer.BYTES);
                    default -> throw new IllegalArgumentException("Unknown wire type in tag " + tag);
                };
                fields.add(new Field(tag >>> 3, value));
            }
            return new Message(fields);
        }

        static int varint(ByteBuffer bytes) {
            long value = 0;
            for (int shift = 0, next = -1; next < 0; shift += 7) {
                next = bytes.get();
                value |= (next & 0x7fL) << shift;
            }
            return (int) value;
        }

        static ByteBuffer take(ByteBuffer bytes, int length) {
            ByteBuffer taken = bytes.slice(bytes.position(), length);
            bytes.position(bytes.position() + length);
            return taken;
        }

        Optional<Integer> number(int number) {
            return valuesOf(number, Integer.class).stream().findFirst();
        }

        List<Message> messages(int number) {
            return valuesOf(number, ByteBuffer.class).stream()
                    .map(bytes -> read(bytes.duplicate()))
                    .toList();
        }

        private <T> List<T> valuesOf(int number, Class<T> type) {
            return fields.stream()
                    .filter(field -> field.number() == number)
                    .map(field -> type.cast(field.value()))
                    .toList();
        }
    }
}
