package dev.larder.jdbc;

import java.util.UUID;

class H2FollowingTest extends FollowingScenarios {
    @Override
    String newDatabase() {
        return newH2();
    }

    static String newH2() {
        return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
    }
}
