/**
 * Settings that are given as text. {@code SettingsFile} turns bytes into keys and values, {@code Source} picks Larder's
 * from among them, {@code Names} knows what each does, and {@code Overrides} collects them until a manager is built.
 */
package dev.larder.core.settings;
