import { subscribe } from 'xlsx2json-watch/client';

const canvas = document.querySelector('canvas');
const pen = canvas.getContext('2d');
const pressed = new Set();
const player = { x: canvas.width / 2, y: canvas.height / 2, damage: 0 };
const enemies = new Map();
let tuning;

// This is all there is to hot reload. The rest of the game reads `tuning` afresh in every frame.
subscribe(
  'tuning',
  (data) => {
    tuning = data;
    document.querySelector('#tuning').textContent = `Speed ${data.player.speed}, ${data.player.hp} HP`;
  },
  { url: new URLSearchParams(location.search).get('daemon') ?? undefined },
);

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
  if (tuning) play(Math.min(now - last, 50) / 1000);
  last = now;
  requestAnimationFrame(frame);
});
