/** What Hibernate's second-level cache needs to be right across nodes. Nothing here links against Hibernate. */
package dev.larder.jcache.hibernate;
