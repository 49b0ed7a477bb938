package dev.larder.processor;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Where the examples keep their users. */
public class Repository {
    private final Map<Long, String> names = new HashMap<>();

    User find(long id) {
        return new User(id, names.getOrDefault(id, "Ada"), 7);
    }

    Map<Long, User> findAll(Collection<Long> ids) {
        return ids.stream().collect(Collectors.toMap(id -> id, this::find));
    }

    List<User> search(String name) {
        return List.of(new User(1, name, 7));
    }

    User rename(long id, String name) {
        names.put(id, name);
        return find(id);
    }

    void save(User user) {
        names.put(user.id(), user.name());
    }

    void disband(int team) {}
}
