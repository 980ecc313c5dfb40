// The tabs of the side panel.
import { find } from './dom.js';
import { wrap } from './format.js';
import * as state from './state.js';

export function startTabs() {
  const tabs = [...find('tabs', HTMLElement).querySelectorAll('button')];
  tabs.forEach((tab, index) => {
    tab.addEventListener('click', () => state.set({ tab: tab.value }));
    tab.addEventListener('keydown', ({ key }) => {
      if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
      const next = tabs[wrap(index + (key === 'ArrowLeft' ? -1 : 1), tabs.length)];
      next.focus();
      next.click();
    });
  });
  state.bind('tab', (name) => {
    const open = tabs.find((tab) => tab.value === name) ?? tabs[0];
    for (const tab of tabs) {
      tab.setAttribute('aria-selected', `${tab === open}`);
      tab.tabIndex = tab === open ? 0 : -1;
      find(`${tab.value}-panel`, HTMLElement).hidden = tab !== open;
    }
  });
}
