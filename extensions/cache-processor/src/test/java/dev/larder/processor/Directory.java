package dev.larder.processor;

import dev.larder.annotation.Cached;
import dev.larder.annotation.Evict;
import dev.larder.annotation.Key;
import dev.larder.annotation.Put;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;

class Directory {
    private final Repository repository;

    Directory(Repository repository) {
        this.repository = repository;
    }

    // snippet: annotations-rules
    @Cached(ttlMethod = "lifetime")
    List<User> search(@Key String name, List<String> trace) {
        return repository.search(name);
    }

    Duration lifetime(List<User> result) {
        return result.isEmpty() ? Duration.ofSeconds(5) : Duration.ofMinutes(5);
    }
    // end snippet

    // snippet: annotations-bulk
    @Cached(name = "members", ttl = "1h", tags = "team:{result.teamId}")
    User member(long id) {
        return repository.find(id);
    }

    @Cached(name = "members", bulk = true)
    Map<Long, User> members(Collection<Long> ids) {
        return repository.findAll(ids);
    }
    // end snippet

    // snippet: annotations-writes
    @Put(name = "members", key = "id")
    User rename(long id, String name) {
        return repository.rename(id, name);
    }

    @Evict(tag = "team:{team}")
    void disband(int team) {
        repository.disband(team);
    }
    // end snippet
}
