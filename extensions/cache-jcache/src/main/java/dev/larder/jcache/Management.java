package dev.larder.jcache;

import java.lang.management.ManagementFactory;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.management.CacheMXBean;
import javax.management.InstanceAlreadyExistsException;
import javax.management.JMException;
import javax.management.ObjectName;

/** A cache's two beans in the platform's MBean server. */
final class Management {
    private static final String CONFIGURATION = "CacheConfiguration";
    private static final String STATISTICS = "CacheStatistics";

    private final String owner;
    private final CacheMXBean configuration;
    private final Statistics statistics;
    private final Map<String, ObjectName> registered = new HashMap<>();
    private volatile boolean showsConfiguration;

    Management(URI manager, String cache, Supplier<CompleteConfiguration<?, ?>> configuration, Statistics statistics) {
        this.owner = "CacheManager=" + safe(manager.toString()) + ",Cache=" + safe(cache);
        this.configuration = new ConfigurationBean(configuration);
        this.statistics = statistics;
    }

    private static String safe(String text) {
        return text.replaceAll("[,:=\n*?\"]", ".");
    }

    boolean showsConfiguration() {
        return showsConfiguration;
    }

    synchronized void showConfiguration(boolean shown) {
        showsConfiguration = shown;
        show(CONFIGURATION, configuration, shown);
    }

    synchronized void showStatistics(boolean shown) {
        statistics.enable(shown);
        show(STATISTICS, statistics, shown);
    }

    synchronized void close() {
        show(CONFIGURATION, configuration, false);
        show(STATISTICS, statistics, false);
    }

    private void show(String type, Object bean, boolean shown) {
        try {
            if (shown && !registered.containsKey(type)) {
                ObjectName name = new ObjectName("javax.cache:type=" + type + "," + owner);
                ManagementFactory.getPlatformMBeanServer().registerMBean(bean, name);
                registered.put(type, name);
            } else if (!shown && registered.containsKey(type)) {
                ManagementFactory.getPlatformMBeanServer().unregisterMBean(registered.remove(type));
            }
        } catch (InstanceAlreadyExistsException e) {
            Support.warn("Another cache has the bean " + e.getMessage() + ". Give each manager its own URI.", null);
        } catch (JMException e) {
            Support.warn("Cannot change the " + type + " bean of " + owner, e);
        }
    }

    private static final class ConfigurationBean implements CacheMXBean {
        private final Supplier<CompleteConfiguration<?, ?>> now;

        ConfigurationBean(Supplier<CompleteConfiguration<?, ?>> now) {
            this.now = now;
        }

        @Override
        public String getKeyType() {
            return now.get().getKeyType().getName();
        }

        @Override
        public String getValueType() {
            return now.get().getValueType().getName();
        }

        @Override
        public boolean isReadThrough() {
            return now.get().isReadThrough();
        }

        @Override
        public boolean isWriteThrough() {
            return now.get().isWriteThrough();
        }

        @Override
        public boolean isStoreByValue() {
            return now.get().isStoreByValue();
        }

        @Override
        public boolean isStatisticsEnabled() {
            return now.get().isStatisticsEnabled();
        }

        @Override
        public boolean isManagementEnabled() {
            return now.get().isManagementEnabled();
        }
    }
}
