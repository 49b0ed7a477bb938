package dev.larder.kotlin

import dev.larder.released.cacheNames
import dev.larder.released.storeKeys
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe

/** These are the names that release 1.0 gives. Nodes invalidate each other by them. */
class StoredNamesTest :
    FunSpec({
        test("keys with a hand-written equals are named by their components") {
            storeKeys() shouldBe
                listOf(
                    "n:c:dev.larder.released.Exact('tea',0,null,)",
                    "n:c:dev.larder.released.Digest(byte[0102],)",
                    "n:c:dev.larder.released.Email('Ada',)",
                    "n:c:dev.larder.released.Offer('s',[1,],)",
                    "n:c:dev.larder.released.Order(5L,)",
                    "n:c:dev.larder.released.Imitation('tea',)",
                    "n:c:kotlin.Pair(dev.larder.released.Everyone(),dev.larder.released.Order(5L,),)",
                )
        }

        test("delegates in static initialisers are named by their class and number") {
            cacheNames() shouldBe
                listOf(
                    "dev.larder.released.NamesKt.top",
                    "dev.larder.released.NamesKt<v#0>.top",
                    "dev.larder.released.NamesKt<v#1>.top",
                    "dev.larder.released.Holder.member",
                    "dev.larder.released.Holder<v#0>.inner",
                    "dev.larder.released.Outer\$Companion/dev.larder.released.Outer.member",
                    "dev.larder.released.Outer<v#0>.inner",
                )
        }
    })
