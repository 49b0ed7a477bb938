package dev.larder.core.values;

import dev.larder.core.support.Reflection;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes one value, or throws a {@link Refusal}. */
@SuppressWarnings("ReferenceEquality") // identity is part of what is stored
final class ValueWriter {
    /** How many levels above a refused part other codecs are asked, besides for the whole value. */
    private static final int DELEGATED_LEVELS = 3;

    private static final int MAX_CONSTANT_BYTES = 1 << 16;
    private static final Pattern LOCK_NAME = Pattern.compile("(?i)lock|mutex|monitor|sync");

    private final Catalog catalog;
    private final @Nullable Delegates delegates;
    private final Output out;
    private final Set<Object> dropped = Collections.newSetFromMap(new IdentityHashMap<>(2));
    private final int maxDepth;
    private int depth;

    /** A writer without delegates works out the checksum of a constant. */
    ValueWriter(Catalog catalog, @Nullable Delegates delegates, int maxBytes, int maxDepth) {
        this.maxDepth = maxDepth;
        this.catalog = catalog;
        this.delegates = delegates;
        this.out = new Output(maxBytes);
    }

    byte[] toBytes(Object value, DeclaredType declared) {
        write(value, declared, "");
        return out.toBytes();
    }

    /** Tells a constant from one of the same name that holds something else on another node. */
    static int checksumOf(Object constant, Catalog catalog) {
        ValueWriter writer = new ValueWriter(catalog, null, MAX_CONSTANT_BYTES, Depth.ON_CALLERS_STACK);
        try {
            if (!catalog.layoutOf(constant.getClass()).fields.isEmpty()) {
                writer.fields(constant, constant, DeclaredType.of(constant.getClass()));
            }
            return Arrays.hashCode(writer.out.toBytes());
        } catch (Refusal refusal) {
            return 0;
        }
    }

    private void write(@Nullable Object value, DeclaredType declared, String step) {
        if (value == null) {
            out.tag(Tag.NULL);
            return;
        }
        Output.Mark start = out.mark();
        depth++;
        try {
            if (!declared.raw.isInstance(value)) {
                throw Refusal.undeclared(value.getClass(), declared);
            } else if (!out.leaf(value)) {
                node(value, declared);
            }
        } catch (RuntimeException | ReflectiveOperationException | LinkageError e) {
            Refusal refusal = Refusal.failure(value.getClass(), e);
            if (!delegate(value, declared, start, refusal)) {
                throw refusal.within(step);
            }
        } finally {
            depth--;
        }
    }

    private void node(Object value, DeclaredType declared) throws ReflectiveOperationException {
        if (depth > maxDepth) {
            throw Refusal.tooDeep();
        }
        Class<?> type = value.getClass();
        Form form = Reflection.isJdk(type) ? JdkForms.of(type) : null;
        if (form != null) {
            form(form, value, declared);
        } else if (value instanceof Enum<?> constant) {
            out.start(Tag.CONSTANT, catalog.nameOf(constant.getDeclaringClass(), declared), value);
            out.leaf(constant.name());
        } else if (value instanceof Class<?> named) {
            out.start(Tag.CLASS, catalog.nameOf(named, declared.argument(Class.class, 0)), value);
        } else if (type.isArray()) {
            array(value, declared);
        } else if (catalog.isContainer(type)) {
            container(value, declared);
        } else if (Proxy.isProxyClass(type)) {
            projection(value, declared);
        } else if (!constant(value, declared)) {
            ClassLayout layout = catalog.layoutOf(type);
            Object standIn = type.isHidden() || Reflection.isJdk(type) ? value : layout.hooks.replace(value);
            if (standIn.getClass() != type && declared.raw.isInstance(standIn) && !isSerialForm(standIn)) {
                write(standIn, declared, ""); // such as the entity behind a proxy
                return;
            }
            Object state = isSerialForm(standIn) && !writesItself(standIn) ? standIn : value;
            if (state != value || !layout.mayBeInterned || !interned(value, declared)) {
                fields(value, state, declared);
            }
        }
        out.tag(Tag.END);
    }

    private boolean isSerialForm(Object standIn) {
        return catalog.layoutOf(standIn.getClass()).hooks.resolves();
    }

    private boolean writesItself(Object standIn) {
        return catalog.layoutOf(standIn.getClass()).hooks.writesItself;
    }

    private void form(Form form, Object value, DeclaredType declared) {
        out.start(form.hasIdentity() ? Tag.FORM : Tag.VALUE, form.name(), value);
        if (value instanceof CharSequence text) {
            out.requireRoom(text.length());
        }
        int index = 0;
        for (Object each : form.split().apply(value)) {
            write(each, form.partType().apply(declared, index++), "[]");
        }
    }

    private void array(Object array, DeclaredType declared) {
        out.start(Tag.ARRAY, catalog.nameOf(array.getClass(), declared), array);
        DeclaredType component = declared.component(array.getClass());
        for (int i = 0; i < Array.getLength(array); i++) {
            write(Array.get(array, i), component, "[]");
        }
    }

    private void container(Object value, DeclaredType declared) {
        Form view = Wrappers.formOf(value);
        if (view != null) {
            form(view, value, declared);
            return;
        }
        boolean isMap = value instanceof Map;
        long size = isMap ? ((Map<?, ?>) value).size() : ((Collection<?>) value).size();
        out.requireRoom(isMap ? 3 * size : size);
        Container container = Containers.of(value);
        out.start(Tag.CONTAINER, container.name(), value);
        try {
            DeclaredType key = declared.argument(isMap ? Map.class : Iterable.class, 0);
            Object setting = container.setting().apply(value);
            Catalog.Constant order = setting instanceof Comparator ? catalog.asOrder(setting, value, key) : null;
            if (order != null) {
                constant(order, Objects.requireNonNull(setting), DeclaredType.ANY);
                out.tag(Tag.END);
            } else {
                write(setting, container.settingType(key), "comparator()");
            }
        } catch (Refusal refusal) {
            throw refusal.asFinal();
        }
        contents(value, declared);
    }

    private void contents(Object container, DeclaredType declared) {
        if (container instanceof Map<?, ?> map) {
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                write(entry.getKey(), declared.argument(Map.class, 0), "keySet()[]");
                write(entry.getValue(), declared.argument(Map.class, 1), "[]");
            }
        } else {
            DeclaredType element = declared.argument(Iterable.class, 0);
            for (Object each : (Collection<?>) container) {
                write(each, element, "[]");
            }
        }
    }

    private void projection(Object proxy, DeclaredType declared) throws ReflectiveOperationException {
        Class<?> type = Projection.interfaceOf(proxy);
        out.start(Tag.PROJECTION, catalog.nameOf(type, declared), proxy);
        DeclaredType own = declared.as(type);
        for (Method getter : Projection.gettersOf(type).values()) {
            out.leaf(getter.getName());
            DeclaredType answer = own.member(getter.getDeclaringClass(), getter.getGenericReturnType());
            write(getter.invoke(proxy), answer, getter.getName());
        }
    }

    /** Writes the value by its name if it is a constant, and tells whether it is. */
    private boolean constant(Object value, DeclaredType declared) {
        Catalog.Constant constant = catalog.asConstant(value, declared);
        if (constant != null) {
            constant(constant, value, declared);
        }
        return constant != null;
    }

    private void constant(Catalog.Constant constant, Object value, DeclaredType declared) {
        out.start(Tag.CONSTANT, catalog.nameOf(constant.holder(), declared), value);
        out.leaf(constant.name());
        out.leaf(delegates == null ? 0 : checksumOf(value, catalog));
    }

    private boolean interned(Object value, DeclaredType declared) {
        Delegates.Encoded encoded = delegates == null ? null : delegates.encodeInterned(value, out.room());
        if (encoded != null) {
            delegated(value, catalog.nameOf(value.getClass(), declared), encoded);
        }
        return encoded != null;
    }

    /** The state is the value itself, or the object that its class stores in its place. */
    private void fields(Object value, Object state, DeclaredType declared) {
        Binding binding = catalog.bind(state.getClass(), declared);
        ClassLayout layout = binding.layout;
        Output.Mark start = out.mark();
        out.start(Tag.OBJECT, binding.label, value);
        for (int i = 0; i < layout.fields.size(); i++) {
            Field field = layout.fields.get(i);
            Object content = Reflection.get(field, state);
            if (content != null && content.getClass() == Object.class && isLock(field)) {
                out.start(Tag.VALUE, JdkForms.MONITOR.name(), content);
                out.tag(Tag.END);
            } else if (!Modifier.isTransient(field.getModifiers())) {
                write(content, binding.fieldTypes.get(i), field.getName());
            } else if (!tryTransient(content, binding.fieldTypes.get(i)) && layout.needsConstructorFor(field)) {
                out.retag(start, Tag.CONSTRUCTED);
            }
        }
        if (layout.container != null) {
            if (!Containers.hasDefaultSetting(state, layout.container)) {
                throw Refusal.unstorable(layout.type, "which has an order of its own")
                        .asFinal();
            }
            contents(state, binding.contents);
        }
    }

    /** A new object serves as well to synchronize on. Elsewhere a bare one is a marker, which no copy would be. */
    private static boolean isLock(Field field) {
        return LOCK_NAME.matcher(field.getName()).find();
    }

    private boolean tryTransient(@Nullable Object content, DeclaredType declared) {
        if (content == null || !dropped.contains(content)) {
            Output.Mark start = out.mark();
            try {
                write(content, declared, "");
                return true;
            } catch (Refusal refusal) {
                if (content == null || refusal.kind() == Refusal.Kind.SIZE || refusal.kind() == Refusal.Kind.DEPTH) {
                    throw refusal;
                }
                out.undo(start);
                dropped.add(content);
            }
        }
        out.tag(Tag.DROPPED);
        return false;
    }

    /** Offers a part whose fields were refused to the other codecs: as the declared type, then as its own class. */
    private boolean delegate(Object value, DeclaredType declared, Output.Mark start, Refusal refusal) {
        if (delegates == null
                || refusal.kind() != Refusal.Kind.OPEN
                || (depth > 1 && refusal.distance() > DELEGATED_LEVELS)) {
            return false;
        }
        out.undo(start);
        String name = "";
        Delegates.Encoded encoded = delegates.encode(value, declared.toType(), out.room());
        if (encoded == null && value.getClass() != declared.raw) {
            try {
                name = catalog.nameOf(value.getClass(), declared);
            } catch (Refusal notAllowed) {
                return false;
            }
            encoded = delegates.encode(value, value.getClass(), out.room());
        }
        if (encoded == null) {
            return false;
        }
        delegated(value, name, encoded);
        out.tag(Tag.END);
        return true;
    }

    private void delegated(Object value, String className, Delegates.Encoded encoded) {
        out.start(Tag.DELEGATED, className, value);
        out.leaf(encoded.format());
        out.leaf(encoded.bytes());
    }
}
