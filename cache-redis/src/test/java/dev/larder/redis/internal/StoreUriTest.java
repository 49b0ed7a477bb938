package dev.larder.redis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoreUriTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    redis://cache_1                                  | redis://cache_1:6379
                    REDISS://app:hunter2@h:7000/3?verifyPeer=ca      | rediss://h:7000/3
                    redis://:hunter2@[::1]:7000/                     | redis://::1:7000
                    redis-cluster://hunter2@a:1,b?clientName=shop    | redis-cluster://a:1,b:6379
                    rediss-cluster://a:1/0                           | rediss-cluster://a:1
                    redis-sentinel://a,b:2/1?sentinelPassword=x#main | redis-sentinel://a:26379,b:2/1#main
                    rediss-sentinel://:hunter2@a#main                | rediss-sentinel://a:26379#main
                    """)
    void namesAStoreWithoutItsCredentials(String uri, String name) {
        assertThat(StoreUri.parse(uri).name()).isEqualTo(name);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    redis:hunter2                          | write it as
                    redis://                               | each host
                    redis://:hunter2@                      | each host
                    redis://app:hunter2                    | each host
                    redis://:hunter2/x@h                   | percent-encoded
                    redis://app:1#hunter2@h                | percent-encoded
                    redis://app:1?hunter2=@h               | percent-encoded
                    redis://:hunter2%@h                    | %25
                    redis://:hunter2@h:65536               | port
                    redis://:hunter2@h/one                 | database
                    redis://:hunter2@a,b                   | several hosts
                    redis://h#hunter2                      | only redis-sentinel
                    redis://h?password=hunter2             | the options are
                    redis://h?hunter2                      | name=value
                    redis://h?verifyPeer=NONE              | the options are
                    redis://h?clientName=a%20b             | without spaces
                    rediss://h?verifyPeer=hunter2          | FULL, CA or NONE
                    redis-cluster://:hunter2@h/1           | only database 0
                    redis-sentinel://:hunter2@h            | name the master
                    """)
    void aMalformedUriIsExplainedAndNotQuoted(String uri, String cure) {
        assertThatThrownBy(() -> StoreUri.parse(uri))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(cure)
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }
}
