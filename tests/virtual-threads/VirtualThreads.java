package virtual;

import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import org.junit.platform.launcher.LauncherInterceptor;

/**
 * Moves a test JVM's loaders to virtual threads. A loader runs on its caller's thread or in a pool of the manager, so
 * this runs the tests on a virtual thread, and as an agent it gives those pools virtual threads. Needs JDK 25.
 */
public final class VirtualThreads implements LauncherInterceptor {
    private static final String POOL = "dev/larder/core/support/Pool";

    @Override
    public <T> T intercept(Invocation<T> tests) {
        FutureTask<T> task = new FutureTask<>(tests::proceed);
        Thread.ofVirtual().name("main").start(task);
        try {
            return task.get();
        } catch (InterruptedException | ExecutionException e) {
            throw new IllegalStateException("The tests did not run to their end", e);
        }
    }

    @Override
    public void close() {}

    public static void premain(String arguments, Instrumentation instrumentation) {
        instrumentation.addTransformer(new ClassFileTransformer() {
            @Override
            public byte[] transform(
                    ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
                if (!POOL.equals(name) || loader != VirtualThreads.class.getClassLoader()) {
                    return null;
                }
                ClassFile files = ClassFile.of();
                return files.transformClass(
                        files.parse(bytes), ClassTransform.transformingMethodBodies(VirtualThreads::afterNewExecutor));
            }
        });
    }

    private static void afterNewExecutor(CodeBuilder code, CodeElement element) {
        code.with(element);
        if (element instanceof InvokeInstruction call
                && call.opcode() == Opcode.INVOKESPECIAL
                && call.owner().name().equalsString("java/util/concurrent/ThreadPoolExecutor")) {
            code.dup()
                    .invokestatic(
                            ClassDesc.of(VirtualThreads.class.getName()),
                            "makeVirtual",
                            MethodTypeDesc.ofDescriptor("(Ljava/util/concurrent/ThreadPoolExecutor;)V"));
        }
    }

    /** Each thread takes the name and class loader of the one that the pool would have started. */
    public static void makeVirtual(ThreadPoolExecutor pool) {
        ThreadFactory usual = pool.getThreadFactory();
        pool.setThreadFactory(task -> {
            Thread model = usual.newThread(task);
            Thread thread = Thread.ofVirtual()
                    .name(model.getName())
                    .inheritInheritableThreadLocals(false)
                    .unstarted(task);
            thread.setContextClassLoader(model.getContextClassLoader());
            return thread;
        });
    }
}
