package dev.larder.spring.boot;

import dev.larder.CacheManager;
import dev.larder.jdbc.DatabaseInvalidations;
import dev.larder.spring.DatabaseEvictions;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Follows the application's database, and sends the evictions of its transactions through it. */
@Configuration(proxyBeanMethods = false)
final class DatabaseConfiguration {
    static final String PROPERTY = "larder.database-invalidations";
    static final String FOLLOWER = "dev.larder.jdbc.DatabaseInvalidations";

    @Configuration(proxyBeanMethods = false)
    @Conditional(Enabled.class)
    static final class Following {
        /** Flyway refuses a schema that already has tables, so the application's migrations come first. */
        @Bean
        @ConditionalOnMissingBean
        @DependsOnDatabaseInitialization
        DatabaseInvalidations larderDatabaseInvalidations(CacheManager larder, ObjectProvider<DataSource> dataSources) {
            return DatabaseInvalidations.follow(larder, theOne(dataSources));
        }

        @Bean
        @ConditionalOnMissingBean
        DatabaseEvictions larderDatabaseEvictions(
                CacheManager larder, DatabaseInvalidations invalidations, ObjectProvider<DataSource> dataSources) {
            return new DatabaseEvictions(larder, invalidations, theOne(dataSources));
        }

        private static DataSource theOne(ObjectProvider<DataSource> dataSources) {
            return dataSources.getIfUnique(() -> {
                throw new IllegalStateException(PROPERTY + " needs one DataSource bean, or one that is @Primary."
                        + " Declare it, or declare beans of DatabaseInvalidations and DatabaseEvictions yourself.");
            });
        }
    }

    /** Reports on any follower, whether the property or the application has declared it. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = FOLLOWER)
    static final class Reporting {
        @Bean
        LarderHealth.Database larderDatabaseHealth(ObjectProvider<DatabaseInvalidations> followers) {
            return () -> followers
                    .orderedStream()
                    .map(each -> new LarderHealth.Follower(each.lag(), each.problem()))
                    .toList();
        }
    }

    /** A setting that promises final evictions must not be ignored for want of a jar. */
    static final class Enabled implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            if (!BootSettings.flag(context.getEnvironment(), PROPERTY, false)) {
                return false;
            } else if (!Beans.canLink(FOLLOWER)) {
                throw new IllegalStateException(PROPERTY + " needs dev.larder:cache-jdbc. Add that dependency.");
            } else if (!Beans.canLink("org.springframework.jdbc.datasource.DataSourceUtils")) {
                throw new IllegalStateException(PROPERTY + " needs spring-jdbc. Add spring-boot-starter-jdbc.");
            }
            return true;
        }
    }
}
