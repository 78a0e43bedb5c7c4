import { WebSocket } from 'ws';

const socket = new WebSocket(process.argv[2] ?? 'ws://localhost:8080/stream');
socket.on('message', (message) => {
  const { type, data } = JSON.parse(message);
  if (type === 'alert') console.log(data.state, data.message);
  if (type === 'reading' && data.book) console.log(data.time, data.monitor, data.book.floorValue);
});
