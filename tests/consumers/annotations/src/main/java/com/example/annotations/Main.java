package com.example.annotations;

import dev.larder.CacheManager;
import dev.larder.core.Larder;

public final class Main {
    private Main() {}

    public static void main(String[] args) {
        Repository repository = new Repository();
        try (CacheManager caches = Larder.create()) {
            UserService users = new CachedUserService(caches, repository);

            users.save(new User(1, "Ada"));
            String before = users.find(1).name() + users.find(1).name();
            users.save(new User(1, "Grace"));
            String names = before + users.find(1).name();

            if (!names.equals("AdaAdaGrace") || repository.reads != 2) {
                throw new AssertionError("got " + names + " from " + repository.reads + " reads");
            }
        }
    }
}
