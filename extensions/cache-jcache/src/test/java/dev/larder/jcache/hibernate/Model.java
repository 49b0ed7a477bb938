package dev.larder.jcache.hibernate;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.io.Serializable;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;

final class Model {
    private Model() {}

    enum Kind {
        GREEN,
        BLACK
    }

    @Embeddable
    record Address(String street, String town) {}

    @Embeddable
    record Place(String aisle, int shelf) implements Serializable {}

    @Entity(name = "Supplier")
    @Cacheable
    @NaturalIdCache
    static class Supplier {
        @Id
        long id;

        @Version
        int version;

        @NaturalId(mutable = true)
        String code;

        String name;
        Address address = new Address("Quay 1", "Hamburg");

        @OneToMany(mappedBy = "supplier")
        List<Tea> teas = new ArrayList<>();

        @ElementCollection
        @Column(name = "number")
        Map<String, String> phones = new HashMap<>();
    }

    @Entity(name = "Tea")
    @Cacheable
    static class Tea {
        @Id
        long id;

        @ManyToOne
        Supplier supplier;

        Kind kind = Kind.GREEN;
        BigDecimal price = new BigDecimal("2.50");
        UUID batch = UUID.randomUUID();
        Instant picked = Instant.EPOCH;
        Timestamp packed = new Timestamp(1000);
        byte[] label = {1, 2};
    }

    @Entity(name = "Stock")
    @Cacheable
    static class Stock {
        @EmbeddedId
        Place place;

        int amount;
    }

    @Entity(name = "Country")
    @Immutable
    @Cacheable
    @Cache(usage = CacheConcurrencyStrategy.READ_ONLY)
    static class Country {
        @Id
        String code;

        String name;
    }
}
