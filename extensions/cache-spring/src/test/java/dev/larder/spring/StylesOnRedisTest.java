package dev.larder.spring;

class StylesOnRedisTest extends Styles {
    @Override
    boolean onRedis() {
        return true;
    }
}
