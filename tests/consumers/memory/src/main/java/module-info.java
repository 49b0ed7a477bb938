module com.example.memory {
    requires dev.larder.core;
}
