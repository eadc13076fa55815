// Stands in for `react-dom/client` on React 16 and 17.
import { render, unmountComponentAtNode } from 'react-dom';

export const createRoot = (container) => ({
  render: (element) => render(element, container),
  unmount: () => unmountComponentAtNode(container),
});
