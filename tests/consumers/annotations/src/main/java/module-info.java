module com.example.annotations {
    requires dev.larder.core;
}
