export { build as vite } from 'vite';
