-- The operations that concern no single entry, each named by ARGV[1]. docs/formats.md describes the keys.

local op, key = ARGV[1], KEYS[1]
local partition = string.match(key, '^[^}]*}')

if op == 'mark' then
  -- Answers the node's mark as it was, the time, and 1 if memory is full.
  local node, mark = ARGV[2], ARGV[4]
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  local found = tonumber(redis.call('ZSCORE', key, node) or 0)
  local full = 0
  if found >= tonumber(ARGV[3]) then
    local added = redis.pcall('ZADD', key, mark, node)
    if type(added) == 'table' then
      if not string.find(added.err, 'OOM') then
        return added
      end
      -- A full Redis lets a script grow a key once it has removed something.
      full = 1
      redis.call('ZREM', key, node)
      redis.call('ZADD', key, mark, node)
    elseif added == 1 and redis.call('ZCARD', key) > 100 then
      -- Each new node makes room by removing two that have been silent for an hour.
      for _, gone in ipairs(redis.call('ZRANGE', key, '-inf', now - 3600000, 'BYSCORE', 'LIMIT', 0, 2)) do
        if gone ~= node then
          redis.call('ZREM', key, gone)
        end
      end
    end
  end
  return {found, now, full}
elseif op == 'try commands' or op == 'try strings' then
  -- Answers the first command that the user may not call. The key is gone again at the end.
  local forStrings = {{'MGET', key}, {'SETRANGE', key, 0, ''}, {'SET', key, '', 'XX'}}
  for _, command in ipairs(op == 'try strings' and forStrings or {
    {'DEL', key}, {'TIME'}, {'EXISTS', key}, {'PTTL', key}, {'PEXPIRE', key, 0}, {'PEXPIREAT', key, 0},
    {'HGET', key, ''}, {'HMGET', key, ''}, {'HSET', key, '', ''}, {'HDEL', key, ''},
    {'ZSCORE', key, ''}, {'ZCARD', key}, {'ZRANGE', key, 0, 0}, {'ZRANDMEMBER', key, 1},
    {'ZADD', key, 0, ''}, {'ZREM', key, ''}, {'PUBLISH', ARGV[2] .. ':nobody', ''},
  }) do
    local reply = redis.pcall(unpack(command))
    local why = type(reply) == 'table' and reply.err and string.lower(reply.err) or ''
    if not string.find(why, 'channel')
        and (string.find(why, "can't run") or string.find(why, 'permission') or string.find(why, 'unknown')) then
      redis.pcall('DEL', key)
      return {command[1]}
    end
  end
  return {0}
elseif op == 'try undeclared key' then
  return redis.call('EXISTS', partition .. 'log')
end

-- The list of keys names every entry of the partition, in order, and some that have gone. Release 1.0 does not add to
-- it, but gives the log a TTL whenever it grants a lease. So the list is complete only while the log has none, and only
-- once a scan has added the entries from before that. Two members that no entry can be named like tell of that scan.

local BEGUN, COMPLETE, FIRST_NAME = '\1', '\2', '\3'
local log = partition .. 'log'

-- As in store.lua: while the slot moves, other keys may be on another server.
local moving = type(redis.pcall('EXISTS', key, partition .. 'probe')) == 'table'
local watched = not moving and redis.call('PTTL', log) == -1
local complete = watched and redis.call('ZSCORE', key, COMPLETE) and 1 or 0

local function isGone(name)
  return redis.call('EXISTS', partition .. ':' .. name) == 0 and redis.call('ZREM', key, name)
end

if op == 'list' then
  -- Answers 0 if the list is not complete. Otherwise 1, the name to go on after, and the names with the prefix.
  if complete == 0 then
    return {0}
  end
  local prefix, after, limit = ARGV[2], ARGV[3], tonumber(ARGV[4])
  local from = after ~= '' and '(' .. after or '[' .. (prefix ~= '' and prefix or FIRST_NAME)
  local names = redis.call('ZRANGE', key, from, '(' .. prefix .. '\255', 'BYLEX', 'LIMIT', 0, limit)
  local reply = {1, names[limit] or ''}
  for _, name in ipairs(names) do
    if not isGone(name) then
      reply[#reply + 1] = name
    end
  end
  return reply
elseif op == 'prune' then
  -- Answers whether the list is complete, and whether more than a quarter of a sample was gone.
  local names, gone = moving and {} or redis.call('ZRANDMEMBER', key, ARGV[2]), 0
  for _, name in ipairs(names) do
    if string.byte(name) >= string.byte(FIRST_NAME) and isGone(name) then
      gone = gone + 1
    end
  end
  return {complete, 4 * gone > #names and 1 or 0}
elseif op == 'begin' then
  -- Answers the member that stands for this scan, which all nodes that scan now share.
  if moving then
    return redis.error_reply('TRYAGAIN The slot is moving')
  end
  local begun = redis.call('ZRANGE', key, '[' .. BEGUN, '(' .. COMPLETE, 'BYLEX')[1]
  if not watched then
    redis.call('ZREM', key, COMPLETE, begun or BEGUN)
    begun = nil
    -- Making the log anew ends its TTL without the right to PERSIST.
    local rows = redis.call('ZRANGE', log, 0, -1, 'WITHSCORES')
    redis.call('DEL', log)
    rows = #rows > 0 and rows or {ARGV[2], 0}
    for i = 1, #rows, 2 do
      redis.call('ZADD', log, rows[i + 1], rows[i])
    end
  end
  if not begun then
    begun = BEGUN .. ARGV[2]
    redis.call('ZADD', key, 0, begun)
  end
  return {begun}
elseif op == 'adopt' then
  -- Answers 0 if the scan is in vain.
  for i = 2, watched and #ARGV or 0 do
    redis.call('ZADD', key, 0, ARGV[i])
  end
  return watched and 1 or 0
elseif op == 'finish' and watched and redis.call('ZSCORE', key, ARGV[2]) then
  redis.call('ZADD', key, 0, COMPLETE)
end
return 0
