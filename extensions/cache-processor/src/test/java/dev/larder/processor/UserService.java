package dev.larder.processor;

import dev.larder.annotation.Cached;
import dev.larder.annotation.Evict;

// snippet: annotations-service
public class UserService {
    private final Repository repository;

    public UserService(Repository repository) {
        this.repository = repository;
    }

    @Cached(name = "users", ttl = "10 mins")
    public User find(long id) {
        return repository.find(id);
    }

    @Evict(name = "users", key = "user.id")
    public void save(User user) {
        repository.save(user);
    }
}
// end snippet
