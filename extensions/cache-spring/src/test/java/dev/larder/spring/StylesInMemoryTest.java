package dev.larder.spring;

class StylesInMemoryTest extends Styles {
    @Override
    boolean onRedis() {
        return false;
    }
}
