package com.example.annotations;

import java.util.HashMap;
import java.util.Map;

public final class Repository {
    final Map<Long, User> users = new HashMap<>();
    int reads;

    User find(long id) {
        reads++;
        return users.get(id);
    }
}
