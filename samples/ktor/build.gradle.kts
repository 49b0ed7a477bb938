// snippet: gradle-kotlin
plugins {
    kotlin("jvm") version "2.4.21"
    kotlin("plugin.serialization") version "2.4.21" // only for @Serializable classes
    application
}

repositories {
    mavenCentral()
    mavenLocal { content { includeGroup("dev.larder") } }
}

dependencies {
    implementation(platform("dev.larder:cache-bom:1.1.0"))
    implementation("dev.larder:cache-kotlin")
    runtimeOnly("dev.larder:cache-redis")
}

// end snippet

dependencies {
    implementation(platform("io.ktor:ktor-bom:3.6.1"))
    implementation("io.ktor:ktor-server-cio")
    implementation("io.ktor:ktor-server-sse")
    implementation("io.ktor:ktor-server-content-negotiation")
    implementation("io.ktor:ktor-serialization-kotlinx-json")
    runtimeOnly("org.slf4j:slf4j-simple:2.0.17")
}

kotlin { compilerOptions { allWarningsAsErrors = true } }

application { mainClass = "com.example.shop.MainKt" }
