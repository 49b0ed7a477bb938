package dev.larder.samples.shop;

import java.math.BigDecimal;

/** A row of the catalogue. A store keeps it as JSON. */
record Product(long id, String name, BigDecimal price) {}
