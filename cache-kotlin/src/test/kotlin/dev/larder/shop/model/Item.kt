package dev.larder.shop.model

import kotlinx.serialization.Serializable

@Serializable data class Item(val name: String)
