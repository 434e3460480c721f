import { Tables } from 'game-data';

const canvas = document.querySelector('canvas');
const pen = canvas.getContext('2d');
const pressed = new Set();
const player = { x: canvas.width / 2, y: canvas.height / 2, damage: 0 };
const enemies = new Map();

const query = new URLSearchParams(location.search);
const read = async (file) => (await fetch(`/${file}.json`)).json();
const tables = await Tables.loadAsync(read, query.get('lang') ?? 'en');

function showTuning() {
  const { speed, hp, startingItemsRef } = tables.tuning.player;
  const items = startingItemsRef.map(({ name }) => name).join(', ');
  document.querySelector('#tuning').textContent = `Speed ${speed}, ${hp} HP, carrying ${items}`;
}

showTuning();
// This is all there is to hot reload. The rest of the game reads `tables` afresh in every frame.
tables.connect({ url: query.get('daemon') ?? undefined, onReload: showTuning });

addEventListener('keydown', ({ key }) => pressed.add(key));
addEventListener('keyup', ({ key }) => pressed.delete(key));

function move(body, { speed, radius, colour }, dx, dy, seconds) {
  body.x = (body.x + dx * speed * seconds + canvas.width) % canvas.width;
  body.y = (body.y + dy * speed * seconds + canvas.height) % canvas.height;
  pen.fillStyle = colour;
  pen.beginPath();
  pen.arc(body.x, body.y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function play(seconds) {
  const { tuning } = tables;
  pen.clearRect(0, 0, canvas.width, canvas.height);
  const axis = (less, more) => Number(pressed.has(more)) - Number(pressed.has(less));
  move(player, tuning.player, axis('ArrowLeft', 'ArrowRight'), axis('ArrowUp', 'ArrowDown'), seconds);
  pen.fillRect(12, 12, tuning.player.hp - player.damage, 8);

  for (const [name, kind] of Object.entries(tuning.enemies)) {
    for (let i = 0; i < kind.count; i++) {
      if (!enemies.has(name + i))
        enemies.set(name + i, { x: Math.random() * canvas.width, y: 0, angle: Math.random() * 2 * Math.PI });
      const enemy = enemies.get(name + i);
      move(enemy, kind, Math.cos(enemy.angle), Math.sin(enemy.angle), seconds);
      if (Math.hypot(enemy.x - player.x, enemy.y - player.y) < kind.radius + tuning.player.radius)
        player.damage += kind.hp * seconds;
    }
  }
  if (player.damage >= tuning.player.hp) player.damage = 0;
}

let last = 0;
requestAnimationFrame(function frame(now) {
  play(Math.min(now - last, 50) / 1000);
  last = now;
  requestAnimationFrame(frame);
});
