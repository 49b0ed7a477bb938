package dev.larder.spring

import dev.larder.annotation.Cached

/** The annotation processor never sees Kotlin. */
open class Unprocessed {
    @Cached open fun value(): String = "value"
}
