-- One operation, named by ARGV[1], on one key. It goes on from shortcuts.lua. docs/formats.md describes the keys.
--
-- Two habits of Redis shape this script:
--  * When memory is full it refuses a growing write only if that is the script's first write. So what stores a value
--    starts with a growing write, and what invalidates starts with a removal.
--  * While a slot moves, the keys of a partition are on two servers, and only KEYS[1] is sure to be on this one. So
--    tags are then not vouched for: tagged values are misses, and are not stored.
--
-- Some servers let a script touch only the keys that it declares. There the caller declares the log and the probe too,
-- and is told which indexes it must add.

local LOG_LIMIT = 4096
local TTL_AT, GRACE_AT, FOREVER = 24, 32, 36500 * 86400000 -- of an envelope
local FIELDS = {'expires', 'tags', 'lease', 'leaseExpires', 'epoch', 'sequence'}

local partition = string.match(key, '^[^}]*}')
local log = partition .. 'log'
local declaring = KEYS[2] ~= nil
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

-- A command on two keys, of which one is missing, is refused exactly while the slot moves.
local moving = type(redis.pcall('EXISTS', key, partition .. 'probe')) == 'table'
if moving then
  redis.call('EXISTS', key) -- or when it is not permitted, which this raises
end

local function nameOf(entry)
  return string.sub(entry.key, #partition + 2)
end

-- Each tag has two scopes, its cache and the whole namespace.
local function scopedTags(entry, tags)
  local scoped = {}
  if tags then
    local cache = string.match(nameOf(entry), '^[^:]*')
    for tag in string.gmatch(tags, '([^\n]*)\n') do
      scoped[#scoped + 1] = cache .. ':' .. tag
      scoped[#scoped + 1] = ':' .. tag
    end
  end
  return scoped
end

-- The index of a tag: its entries by deadline. An entry is valid only while all its indexes list it.

local function indexOf(tag)
  return partition .. 'tag:' .. tag
end

local function expireWithLastMember(index)
  local last = redis.call('ZRANGE', index, -1, -1, 'WITHSCORES')
  if last[2] then
    redis.call('PEXPIREAT', index, tonumber(last[2]))
  end
end

local function addToIndex(index, entry)
  -- Entries that expire or are evicted cannot say so. Three samples for each addition keep them to about a third.
  local suspects = declaring and redis.call('ZRANGE', index, 0, now, 'BYSCORE', 'LIMIT', 0, 3)
    or redis.call('ZRANDMEMBER', index, 3)
  for _, name in ipairs(suspects) do
    if declaring or redis.call('EXISTS', partition .. ':' .. name) == 0 then
      redis.call('ZREM', index, name)
    end
  end
  redis.call('ZADD', index, entry.expires, nameOf(entry))
  expireWithLastMember(index)
end

-- The log: recently invalidated tags, scored by sequence number. Its first member is its epoch, whose score is the last
-- number forgotten. It lives at least as long as any lease that may need it.

local function lastSequence()
  return tonumber(redis.call('ZRANGE', log, -1, -1, 'WITHSCORES')[2])
end

-- A log with no TTL says that every lease since has been entered in the list of keys: see upkeep.lua.
local function keepLog(millis)
  local left = redis.call('PTTL', log)
  if left < millis and (left ~= -1 or declaring) then
    redis.call('PEXPIRE', log, millis)
  end
end

local function isFenced(entry, tags)
  local forgotten = not moving and entry.epoch and redis.call('ZSCORE', log, entry.epoch)
  if not forgotten or tonumber(forgotten) > entry.sequence then
    return true
  end
  for _, tag in ipairs(scopedTags(entry, tags)) do
    if tonumber(redis.call('ZSCORE', log, tag) or 0) > entry.sequence then
      return true
    end
  end
  return false
end

-- An entry is loaded, changed in Lua, and saved. It is a string, which costs Redis less, unless it has a lease or a large
-- value, or release 1.0 wrote it. Then it is a hash. Release 1.0 deletes a string whenever it meets one.

local function dropValue(entry)
  entry.expires, entry.tags = nil, nil
end

local function dropLease(entry)
  entry.lease, entry.leaseExpires, entry.epoch, entry.sequence = nil, nil, nil, nil
end

local function loadString(entryKey, packed)
  local tags, start = string.match(packed, TAGS_AND_START)
  if not tags then
    return {key = entryKey, stored = {}, wipe = true}
  end
  local stored = {expires = struct.unpack('>d', packed, 2), tags = tags ~= '' and tags or nil}
  return {key = entryKey, stored = stored, expires = stored.expires, tags = stored.tags, packed = packed, start = start}
end

local function loadHash(entryKey)
  local row = redis.pcall('HMGET', entryKey, unpack(FIELDS))
  if row.err and not string.find(row.err, 'WRONGTYPE') then
    error(row)
  end
  local entry = {key = entryKey, stored = {}, wipe = row.err}
  for i, field in ipairs(FIELDS) do
    local isText = field == 'tags' or field == 'lease' or field == 'epoch'
    entry[field] = row[i] and (isText and row[i] or tonumber(row[i])) or nil
    entry.stored[field] = entry[field]
  end
  return entry
end

local function load(entryKey)
  local packed = STRINGS and redis.call('MGET', entryKey)[1]
  local entry = packed and loadString(entryKey, packed) or loadHash(entryKey)
  if (entry.expires or 0) <= now then
    dropValue(entry)
  end
  if (entry.leaseExpires or 0) <= now then
    dropLease(entry)
  end
  return entry
end

local function validate(entry)
  for _, tag in ipairs(scopedTags(entry, entry.tags)) do
    if moving or not redis.call('ZSCORE', indexOf(tag), nameOf(entry)) then
      dropValue(entry)
      break
    end
  end
  return entry
end

local function storedValue(entry)
  return entry.expires and (entry.packed and string.sub(entry.packed, entry.start) or redis.call('HGET', entry.key, 'value'))
end

local function millisAt(envelope, at)
  local high, low = struct.unpack('>I4I4', envelope, at)
  return high * 2 ^ 32 + low
end

-- Returns when the first source expires, or nothing if one has changed. Raises an error if their list is damaged.
local function endOfSources(derived)
  local at, count = FORMAT_TO + 1, struct.unpack('>H', derived, FORMAT_FROM - 2)
  for _ = 1, count do
    at = at + 2 + struct.unpack('>H', derived, at) -- the tags
  end
  count, at = struct.unpack('>I4', derived, at)
  local earliest = math.huge
  for _ = 1, count do
    local stamp, name
    stamp, name, at = struct.unpack('>c8Hc0', derived, at)
    local source = validate(load(partition .. string.match(name, ':.*')))
    local value = storedValue(source)
    if not value or string.sub(value, 12, 15) .. string.sub(value, -4) ~= stamp then
      return nil
    end
    earliest = math.min(earliest, source.expires - millisAt(value, GRACE_AT))
  end
  return earliest
end

-- A derived value has no more time than its sources. Where they are out of reach, the caller checks them.
local function timeLeft(entry, value)
  if CLUSTER or declaring or string.sub(value, FORMAT_FROM, FORMAT_TO) ~= DERIVED then
    return entry.expires - now
  end
  local readable, earliest = pcall(endOfSources, value)
  if not (readable and earliest) then
    return 0
  elseif millisAt(value, TTL_AT) == FOREVER then
    return entry.expires - now
  end
  return math.min(entry.expires, earliest + millisAt(value, GRACE_AT)) - now
end

local function saveFields(entry, stored, value)
  local set, unset = {}, {}
  local function change(field, to)
    if to then
      set[#set + 1] = field
      set[#set + 1] = to
    else
      unset[#unset + 1] = field
    end
  end
  for _, field in ipairs(FIELDS) do
    if entry[field] ~= stored[field] then
      change(field, entry[field])
    end
  end
  if value or (stored.expires and not entry.expires) then
    change('value', value)
  end
  if #set > 0 then
    redis.call('HSET', entry.key, unpack(set))
  end
  if #unset > 0 then
    redis.call('HDEL', entry.key, unpack(unset))
  end
  if #set + #unset > 0 then
    redis.call('PEXPIREAT', entry.key, math.max(entry.expires or 0, entry.leaseExpires or 0))
  end
end

local function fitsAString(entry, value)
  return STRINGS and value and not entry.lease and #value <= LARGE_BYTES
end

local function saveString(entry, value)
  redis.call('SET', entry.key, struct.pack(HEAD, VERSION, entry.expires, entry.tags or '') .. value, 'PXAT', entry.expires)
end

local function becomesAHash(entry)
  return entry.packed and (entry.lease or (entry.value and not fitsAString(entry, entry.value)))
end

local function write(entry)
  if fitsAString(entry, entry.value) then
    saveString(entry, entry.value)
  elseif becomesAHash(entry) then
    redis.call('DEL', entry.key)
    saveFields(entry, {}, entry.value or storedValue(entry))
  elseif not entry.packed then
    saveFields(entry, entry.stored, entry.value)
    local unleased = STRINGS and entry.stored.lease and not entry.lease and not entry.value and storedValue(entry)
    if fitsAString(entry, unleased) then
      saveString(entry, unleased)
    end
  elseif entry.expires ~= entry.stored.expires then
    redis.call('SETRANGE', entry.key, 1, struct.pack('>d', entry.expires))
    redis.call('PEXPIREAT', entry.key, entry.expires)
  end
end

-- A key that is deleted while its slot moves can be made again only on the other server, where the next call is sent.
local function movesAway(entry)
  return moving and becomesAHash(entry) and redis.call('DEL', entry.key)
end

-- Tells whether the caller must add the entry to the list of keys, because that is out of reach.
local function save(entry, isNew)
  local isEmpty = not entry.expires and not entry.lease
  local isListed = not moving and not declaring
  if isNew and isListed then
    redis.call('ZADD', partition .. 'keys', '0', nameOf(entry))
  end
  if entry.wipe or (isEmpty and next(entry.stored)) then
    redis.call('DEL', entry.key)
    if isListed and isEmpty then
      redis.call('ZREM', partition .. 'keys', nameOf(entry))
    end
  end
  if not isEmpty then
    write(entry)
  end
  if not moving and (entry.value or entry.expires ~= entry.stored.expires) then
    for _, tag in ipairs(scopedTags(entry, entry.stored.tags)) do
      redis.call('ZREM', indexOf(tag), nameOf(entry))
      expireWithLastMember(indexOf(tag))
    end
    for _, tag in ipairs(scopedTags(entry, entry.tags)) do
      addToIndex(indexOf(tag), entry)
    end
  end
  return isNew and moving
end

-- Returns the work done, in changes to indexes. Reading a string costs as much as one for every few kilobytes.
local function untag(entry, tag)
  local tags = scopedTags(entry, entry.tags)
  for _, carried in ipairs(tags) do
    if carried == tag then
      dropValue(entry)
    end
  end
  save(entry)
  return math.max(#tags, 1) + math.floor(#(entry.packed or '') / 4096)
end

-- Operations on the log and on an index.

if op == 'fence' then
  -- Without a log there is nothing to do: every earlier lease is refused for its epoch.
  local tag, last = ARGV[2], lastSequence()
  redis.call('ZREM', log, tag)
  if last then
    redis.call('ZADD', log, last + 1, tag)
    if redis.call('ZCARD', log) > LOG_LIMIT + 1 then
      local oldest = redis.call('ZRANGE', log, 0, 1, 'WITHSCORES')
      redis.call('ZREM', log, oldest[3])
      redis.call('ZADD', log, oldest[4], oldest[1])
    end
  end
  return 0
elseif op == 'sweep' then
  -- Answers 1 if the index is used up, and then the entries that the caller must untag because they are out of reach.
  local tag, budget = ARGV[2], tonumber(ARGV[3])
  local names = redis.call('ZRANGE', key, 0, budget - 1)
  if (moving or declaring) and #names > 0 then
    redis.call('ZREM', key, unpack(names))
    return {#names < budget and 1 or 0, unpack(names)}
  end
  for _, name in ipairs(names) do
    if budget > 0 then
      redis.call('ZREM', key, name)
      budget = budget - untag(load(partition .. ':' .. name), tag)
    end
  end
  return {1 - redis.call('EXISTS', key)}
end

-- Operations on an entry.

local entry = load(key)

if declaring then
  local declared, missing = {}, {AGAIN}
  for _, name in ipairs(KEYS) do
    declared[name] = true
  end
  for _, tag in ipairs(scopedTags(entry, (entry.stored.tags or '') .. (op == 'commit' and ARGV[5] or ''))) do
    missing[#missing + 1] = not declared[indexOf(tag)] and indexOf(tag) or nil
  end
  if missing[2] then
    return missing
  end
end

if op == 'untag' then
  return untag(entry, ARGV[2])
elseif op == 'commit' then
  if entry.lease ~= ARGV[2] then
    return 0
  end
  local tags = ARGV[5] ~= '' and ARGV[5] or nil
  local accepted = not (tags and isFenced(entry, tags))
  if accepted then
    entry.value, entry.expires, entry.tags = ARGV[4], now + ARGV[3], tags
  end
  dropLease(entry)
  save(entry)
  return accepted and 1 or 0
elseif op == 'put' then
  entry.value, entry.expires, entry.tags = ARGV[3], now + ARGV[2], nil
  dropLease(entry)
  return movesAway(entry) and {AGAIN} or save(entry, true) and 1 or 0
elseif op == 'delete' then
  dropValue(entry)
  dropLease(entry)
  entry.wipe = true
elseif op == 'release' then
  if entry.lease == ARGV[2] then
    dropLease(entry)
  end
elseif op == 'renew' then
  if entry.lease == ARGV[2] then
    entry.leaseExpires = now + ARGV[3]
    if not moving then
      keepLog(tonumber(ARGV[3]))
    end
  end
elseif op == 'extend' then
  if validate(entry).expires then
    entry.expires = math.max(entry.expires, now + ARGV[2])
  end
else
  -- A read, or one of the modes of acquiring a lease. Answers the value, its time left, and the holder of the lease,
  -- and a fourth item if the caller must add the entry to the list of keys.
  if op == 'REPLACE' then
    dropValue(entry)
  end
  local value = storedValue(validate(entry))
  if value and #value > LARGE_BYTES and ARGV[#ARGV] ~= 'large' then
    return {TOO_LARGE}
  end
  local left = value and timeLeft(entry, value) or 0
  if left <= 0 then
    value, left = false, 0
    dropValue(entry)
  end
  local wanted = op == 'IF_FREE' or (op == 'IF_ABSENT' and not value)
  local granted = op == 'REPLACE' or op == 'TAKE_OVER' or (wanted and not entry.lease)
  if granted then
    dropLease(entry)
    entry.lease, entry.leaseExpires = ARGV[2], now + ARGV[3]
    if not moving then
      entry.epoch = redis.call('ZRANGE', log, 0, 0)[1]
      if not entry.epoch then
        entry.epoch = ARGV[2] .. '@' .. time[1] .. '.' .. time[2]
        redis.call('ZADD', log, 0, entry.epoch)
        redis.call('PEXPIRE', log, ARGV[3])
      end
      entry.sequence = lastSequence()
    end
  end
  if movesAway(entry) then
    return {AGAIN}
  end
  local unlisted = save(entry, granted)
  if entry.epoch and entry.lease == ARGV[2] then
    keepLog(tonumber(ARGV[3]))
  end
  return {value, left, entry.lease or false, unlisted and 1 or nil}
end
save(entry)
return 0
