/**
 * Settings that are given as text. {@code SettingsFile} turns bytes into names and values, {@code Names} knows what each
 * name does, and {@code Overrides} collects the result until a manager is built.
 */
package dev.larder.core.settings;
