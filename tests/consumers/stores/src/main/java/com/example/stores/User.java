package com.example.stores;

public record User(long id, String name, int teamId) {}
