package com.example.annotations;

public record User(long id, String name) {}
