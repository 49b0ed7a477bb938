/** The auto-configuration. Spring Boot alone uses these classes. */
package dev.larder.spring.boot;
