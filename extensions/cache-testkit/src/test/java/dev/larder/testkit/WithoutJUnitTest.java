package dev.larder.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spi.CacheClock;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class WithoutJUnitTest {

    @Test
    void theFakesWorkOnAModulePathThatLacksJUnit() throws Exception {
        ModuleFinder path = ModuleFinder.of(home(FakeClock.class), home(CacheClock.class), home(NullMarked.class));
        Configuration resolved =
                ModuleLayer.boot().configuration().resolve(path, ModuleFinder.of(), Set.of("dev.larder.testkit"));
        ClassLoader loader = ModuleLayer.boot()
                .defineModulesWithOneLoader(resolved, ClassLoader.getPlatformClassLoader())
                .findLoader("dev.larder.testkit");

        for (Class<?> fake : List.of(FakeClock.class, FakeExecutor.class, InMemoryStore.class)) {
            Object instance = loader.loadClass(fake.getName()).getConstructor().newInstance();
            assertThat(instance.getClass().getModule().getName()).isEqualTo("dev.larder.testkit");
        }
    }

    private static Path home(Class<?> type) throws Exception {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }
}
