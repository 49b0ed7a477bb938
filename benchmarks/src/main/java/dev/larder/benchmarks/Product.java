package dev.larder.benchmarks;

import java.util.List;

/** The value of the store benchmarks: about 150 bytes of JSON. */
public record Product(long id, String name, String description, long cents, List<String> labels) {

    static Product of(long id) {
        return new Product(
                id, "Product " + id, "A thing of middling size that a shop might sell.", 1999, List.of("new", "sale"));
    }
}
