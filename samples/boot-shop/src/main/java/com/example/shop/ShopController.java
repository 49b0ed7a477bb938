package com.example.shop;

import java.math.BigDecimal;
import java.security.Principal;
import java.util.List;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Slice;
import org.springframework.data.web.PagedModel;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
class ShopController {
    record Match(String name, long category) {}

    record Matches(List<Match> matches, boolean more) {}

    private final Catalog catalog;
    private final CategoryRepository categories;
    private final Accounts accounts;

    ShopController(Catalog catalog, CategoryRepository categories, Accounts accounts) {
        this.catalog = catalog;
        this.categories = categories;
        this.accounts = accounts;
    }

    @GetMapping("/products")
    PagedModel<Product> list(Pageable page) {
        return new PagedModel<>(catalog.list(page));
    }

    @GetMapping("/products/search")
    Matches search(@RequestParam String text, Pageable page) {
        Slice<Match> found = catalog.search(text, page)
                .map(product ->
                        new Match(product.getName(), product.getCategory().getId()));
        return new Matches(found.getContent(), found.hasNext());
    }

    @GetMapping("/products/{id}")
    ResponseEntity<Product> find(@PathVariable long id) {
        return ResponseEntity.of(catalog.find(id));
    }

    @GetMapping("/products/{id}/offer")
    ResponseEntity<Product> offer(@PathVariable long id) {
        return ResponseEntity.of(catalog.find(id).map(product -> {
            product.setPrice(product.getPrice().subtract(BigDecimal.ONE)); // for this response only
            return product;
        }));
    }

    @GetMapping("/products/{id}/margin")
    ResponseEntity<BigDecimal> margin(@PathVariable long id) {
        return ResponseEntity.of(
                catalog.find(id).map(product -> product.getPrice().subtract(product.getCost())));
    }

    @PutMapping("/products/{id}/price")
    Product reprice(@PathVariable long id, @RequestBody BigDecimal price) {
        return catalog.reprice(id, price);
    }

    @DeleteMapping("/products/{id}")
    void withdraw(@PathVariable String id) {
        catalog.withdraw(id);
    }

    @GetMapping("/categories")
    List<CategorySummary> categories() {
        return categories.summarize();
    }

    @GetMapping("/categories/{id}/products")
    ResponseEntity<List<Product>> productsOf(@PathVariable long id) {
        return ResponseEntity.of(categories.findWithProductsById(id).map(Category::getProducts));
    }

    @PutMapping("/account/password")
    void changePassword(Principal user, @RequestBody String password) {
        accounts.changePassword(user.getName(), password);
    }
}
