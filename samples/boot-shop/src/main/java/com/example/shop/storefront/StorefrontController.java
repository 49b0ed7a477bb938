package com.example.shop.storefront;

import org.springframework.context.annotation.Profile;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
@Profile("storefront")
class StorefrontController {
    private final Storefront storefront;

    StorefrontController(Storefront storefront) {
        this.storefront = storefront;
    }

    @GetMapping(path = "/products/{id}/page", produces = MediaType.TEXT_HTML_VALUE)
    ResponseEntity<String> page(@PathVariable long id) {
        return ResponseEntity.of(storefront.page(id));
    }
}
