// Shows which versions of Kotlin's libraries Larder makes Gradle choose. See ../run.
plugins { java }

repositories {
    mavenCentral()
    mavenLocal { content { includeGroup("dev.larder") } }
}

dependencies { implementation("dev.larder:cache-kotlin:1.1.0") }

tasks.register("printJars") {
    val jars: FileCollection = configurations.runtimeClasspath.get()
    doLast { jars.forEach { println(it.name) } }
}
