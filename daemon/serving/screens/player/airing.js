/* exported airingAt */

// What is on air at a moment, in Unix seconds, or null beyond the playlist's end. This repeats
// snapshot/airing.py, which explains the turns, and a test holds the two together.
function airingAt(playlist, moment) {
  const stretch = playlist.stretches.find(({ until }) => moment < until);
  if (!stretch) return null;
  const { origin, interval_seconds: length, width, height, direction } = stretch;
  // The server's time may be a little ahead of ours, and its playlist begin with the next stretch.
  const interval = Math.floor((Math.max(moment, stretch.since) - origin) / length);
  const starts_at = Math.max(origin + interval * length, stretch.period_starts_at || -Infinity);
  const ends_at = Math.min(origin + (interval + 1) * length, stretch.period_ends_at || Infinity);
  const planned = stretch.cycle !== null;
  const { winners = [], turn = interval } = planned ? winnersOf(playlist, stretch, interval) : {};
  const ads = stacked([...winners, ...houseAdsOf(playlist, stretch, winners, turn)], stretch);
  const until = Math.min(ends_at, stretch.until);
  return { starts_at, ends_at, until, planned, width, height, direction, ads };
}

// Returns the interval's winners from the top down, and whose turn it is among the house ads.
function winnersOf(playlist, stretch, interval) {
  const { stacks, house_turns } = playlist.cycles[stretch.cycle];
  const laps = Math.floor(interval / stacks.length), position = interval - laps * stacks.length;
  const lap = laps + Math.floor(stretch.origin / (stacks.length * stretch.interval_seconds));
  const winners = stacks[position].filter((winner) => stretch.winners[winner] !== null).map((winner) => {
    const ad = playlist.ads[stretch.winners[winner]];
    const copiesIn = (some) => some.filter((stack) => stack.includes(winner)).length;
    const plays = ad.designs.length > 1 ? laps * copiesIn(stacks) + copiesIn(stacks.slice(0, position)) : 0;
    return { ad, design: rotated(ad.designs, stretch.first_turns[winner] + plays)[0] };
  });
  return { winners: rotated(winners, lap), turn: house_turns[position] + lap };
}

// The house ads that could go first take turns at it, and the others follow while they fit.
function houseAdsOf(playlist, stretch, winners, turn) {
  const shown = winners.map(({ ad }) => ad);
  const isRival = (ad, other) => ad.categories.some((category) => other.categories.includes(category));
  const fits = (ad) =>
    shown.reduce((used, other) => used + other.size, ad.size) <= stretch.room &&
    !shown.some((other) => other.bid_id == ad.bid_id || isRival(ad, other));
  const waiting = stretch.house_ads.map((number) => playlist.ads[number]).filter(fits);
  for (const ad of rotated(waiting, turn)) if (fits(ad)) shown.push(ad);
  const round = Math.floor(turn / waiting.length);
  return shown.slice(winners.length).map((ad) => ({ ad, design: rotated(ad.designs, round)[0] }));
}

function stacked(chosen, { direction, width, height }) {
  let used = 0;
  return chosen.map(({ ad: { bid_id, name, size }, design }) => {
    const row = { left: used, top: 0, width: size, height };
    const column = { left: 0, top: used, width, height: size };
    used += size;
    return { bid_id, name, ...design, ...(direction == "row" ? row : column) };
  });
}

function rotated(items, turn) {
  const first = ((turn % items.length) + items.length) % items.length;
  return [...items.slice(first), ...items.slice(0, first)];
}
