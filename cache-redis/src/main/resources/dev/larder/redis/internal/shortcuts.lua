-- The start of store.lua: hits, first misses and plain commits, answered before that has even made its functions.
-- Whatever is less simple falls through, having changed nothing. Script.java defines STRINGS and CLUSTER ahead of this.

local op, key = ARGV[1], KEYS[1]
local AGAIN, TOO_LARGE, LARGE_BYTES = -1, -2, 131072

-- An entry that is a string starts with its version, its deadline and its tags.
local VERSION, HEAD, TAGS_AND_START = 2, '>Bds', '^\2........([^%z]*)%z()'

-- The format of a derived entry, at its place in the envelope: see docs/formats.md.
local FORMAT_FROM, FORMAT_TO, DERIVED = 50, 60, '\0\9derived/1'

if op == 'IF_ABSENT' or op == 'read' then
  local packed = STRINGS and redis.call('MGET', key)[1]
  local value, tags
  if packed then
    local start
    tags, start = string.match(packed, TAGS_AND_START)
    value = start and string.sub(packed, start)
  else
    local partition = string.match(key, '^[^}]*}')
    if redis.pcall('EXISTS', key, partition .. 'probe') ~= 0 then
      local row = redis.pcall('HMGET', key, 'value', 'tags', 'lease')
      if row[1] and #row[1] > LARGE_BYTES and ARGV[#ARGV] ~= 'large' then
        return {TOO_LARGE}
      end
      value, tags = not row[3] and row[1], row[2] or ''
    elseif op == 'read' then
      return {false, 0, false}
    elseif not KEYS[2] and redis.call('PTTL', partition .. 'log') == -1 then
      local log, time = partition .. 'log', redis.call('TIME')
      redis.call('HSET', key, 'lease', ARGV[2],
        'leaseExpires', time[1] * 1000 + math.floor(time[2] / 1000) + ARGV[3],
        'epoch', redis.call('ZRANGE', log, '0', '0')[1],
        'sequence', redis.call('ZRANGE', log, '-1', '-1', 'WITHSCORES')[2])
      redis.call('PEXPIRE', key, ARGV[3])
      redis.call('ZADD', partition .. 'keys', '0', string.sub(key, #partition + 2))
      return {false, 0, ARGV[2]}
    end
  end

  if value and (CLUSTER or string.sub(value, FORMAT_FROM, FORMAT_TO) ~= DERIVED) then
    if tags == '' then
      -- Two items tell the caller that a plain MGET would have done.
      return packed and {value, redis.call('PTTL', key)} or {value, redis.call('PTTL', key), false}
    end
    local listed = not KEYS[2]
    local partition, name, cache = string.match(key, '^([^}]*}):(([^:]*).*)')
    for tag in string.gmatch(tags, '([^\n]*)\n') do
      listed = listed and type(redis.pcall('ZSCORE', partition .. 'tag::' .. tag, name)) == 'string'
        and type(redis.pcall('ZSCORE', partition .. 'tag:' .. cache .. ':' .. tag, name)) == 'string'
    end
    if listed then
      return {value, redis.call('PTTL', key), false}
    end
  end
elseif op == 'commit' and STRINGS and ARGV[5] == '' and #ARGV[4] <= LARGE_BYTES then
  -- A key with a lease and no value lives only as long as the lease.
  local row = redis.pcall('HMGET', key, 'lease', 'expires')
  if row[1] == ARGV[2] and not row[2] then
    local time = redis.call('TIME')
    local expires = time[1] * 1000 + math.floor(time[2] / 1000) + ARGV[3]
    redis.call('SET', key, struct.pack(HEAD, VERSION, expires, '') .. ARGV[4], 'PX', ARGV[3])
    return 1
  end
elseif op == 'publish' then
  redis.call('DEL', key) -- never there, but a replica refuses the write, and its messages reach no master
  return redis.call('PUBLISH', ARGV[2], ARGV[3])
end

