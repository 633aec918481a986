//! The event loop. It sleeps until there is input, a file changes, or something is moving.

use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::ModifiersState;
use winit::window::{Window, WindowId};

use super::input::keys;
use super::platform::{GpuAccess, Screen, Wake, display};
use super::session::{Action, Options, Session};
use super::ui::Interface;
use crate::error::{Error, Result};
use crate::gpu::NO_ADAPTER;
use crate::render::Backend;

/// While a frame is being drawn, input repaints the window no more often than this. A repaint for each move of the
/// mouse would show the same picture, and on a software adapter would take processor time from the frame.
const REPAINT_WHILE_DRAWING: Duration = Duration::from_millis(60);
/// A device that is lost twice within this time is given up.
const LOST_AGAIN: Duration = Duration::from_secs(30);

/// Shows the window until it is closed. If there is no display to show it on, returns why.
pub fn run(options: Options) -> Result<Option<String>> {
    let event_loop = match display::connect() {
        Ok(event_loop) => event_loop,
        Err(why_not) => return Ok(Some(why_not)),
    };
    let proxy = event_loop.create_proxy();
    let mut app = App::new(options, Arc::new(move || _ = proxy.send_event(())));
    event_loop.run_app(&mut app).map_err(|cause| Error::Invalid(format!("the window failed: {cause}")))?;
    app.finish().map(|()| None)
}

struct App {
    session: Session,
    open: Option<OpenWindow>,
    modifiers: ModifiersState,
    /// When egui wants to be run again.
    repaint_at: Option<Instant>,
    /// Until then, only a task's end repaints the window.
    quiet_until: Option<Instant>,
    /// When a lost device was last started again.
    restarted_at: Option<Instant>,
    /// Files are dropped one event at a time, and open together.
    dropped: Vec<std::path::PathBuf>,
    failure: Option<Error>,
}

/// The window, and all that depends on its device.
struct OpenWindow {
    screen: Screen,
    interface: Interface,
    input: egui_winit::State,
    title: String,
    window: Arc<Window>,
}

impl App {
    fn new(options: Options, wake: Wake) -> Self {
        Self {
            session: Session::new(options, wake),
            open: None,
            modifiers: ModifiersState::empty(),
            repaint_at: None,
            quiet_until: None,
            restarted_at: None,
            dropped: Vec::new(),
            failure: None,
        }
    }

    /// The program has failed if the window did, or if it never had anything to show.
    fn finish(self) -> Result<()> {
        let documents = self.session.documents;
        self.failure.or(documents.error.filter(|_| documents.scene.is_none())).map_or(Ok(()), Err)
    }

    fn attach(&mut self, screen: Screen, window: Arc<Window>) -> Result<()> {
        let gpu = screen.gpu_access();
        match gpu {
            GpuAccess::None if self.session.options.backend == Backend::Gpu => {
                return Err(Error::Gpu(NO_ADAPTER.into()));
            }
            // A GPU that was given up has been reported already, with its own cause.
            GpuAccess::None if self.session.why_no_gpu.is_some() => {}
            GpuAccess::None => {
                self.session.do_without_gpu("There is no GPU adapter, so only the CPU pipeline is available".into())
            }
            _ => self.session.documents.shaders_changed = true,
        }
        self.session.is_gpu_software = matches!(gpu, GpuAccess::Separate { is_software: true });
        let interface = Interface::new(gpu);
        let scale = Some(window.scale_factor() as f32);
        let largest = screen.gpu().map_or(crate::limits::PICTURE_SIDE, |gpu| gpu.limits.max_texture_dimension_2d);
        let input = egui_winit::State::new(
            interface.context.clone(),
            egui::ViewportId::ROOT,
            &window,
            scale,
            None,
            Some(largest as usize),
        );
        window.request_redraw();
        self.open = Some(OpenWindow { screen, interface, input, title: String::new(), window });
        Ok(())
    }

    /// Drops all that depends on the window's device.
    fn detach(&mut self) -> Option<Arc<Window>> {
        self.open.take().map(|open| open.window)
    }

    fn restart_device(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        if self.restarted_at.replace(Instant::now()).is_some_and(|last| last.elapsed() < LOST_AGAIN) {
            return self.leave_gpu(Error::Gpu("the GPU device keeps being lost".into()));
        }
        let Some(window) = self.detach() else { return Ok(()) };
        self.session.say("The GPU device was lost, and has been started again".into());
        self.attach(Screen::new(event_loop, &window)?, window)
    }

    /// Goes on in software, after the GPU has failed to show the window itself.
    fn leave_gpu(&mut self, failure: Error) -> Result<()> {
        let Some(window) = self.detach().filter(|_| !self.session.needs_gpu()) else { return Err(failure) };
        let screen = Screen::software(&window)?;
        self.session.give_up_gpu(&failure);
        self.attach(screen, window)
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        if self.open.as_ref().is_some_and(|open| open.screen.gpu().is_some_and(|gpu| gpu.is_lost())) {
            self.restart_device(event_loop)?;
        }
        let Some(OpenWindow { screen, interface, input, title, window }) = &mut self.open else { return Ok(()) };
        let size = window.inner_size();
        if size.width == 0 || size.height == 0 || window.is_minimized() == Some(true) {
            return Ok(());
        }
        if let Some(until) = self.quiet_until.filter(|until| Instant::now() < *until) {
            self.repaint_at = Some(until);
            return Ok(());
        }
        let context = interface.context.clone();
        let mut output =
            context.run_ui(input.take_egui_input(window), |ui| interface.show(ui, &mut self.session, screen));
        input.handle_platform_output(window, std::mem::take(&mut output.platform_output));
        let delay = output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        self.repaint_at = delay.and_then(|delay| Instant::now().checked_add(delay));
        match screen.present(window, &context, output) {
            Err(failure @ Error::Gpu(_)) => return self.leave_gpu(failure),
            presented => presented?,
        }
        self.repaint_at = self.repaint_at.into_iter().chain(interface.due_at(&self.session)).min();
        self.quiet_until = interface.is_drawing().then(|| Instant::now() + REPAINT_WHILE_DRAWING);
        if *title != self.session.title() {
            *title = self.session.title();
            window.set_title(title);
        }
        Ok(())
    }

    fn stop_on_failure(&mut self, event_loop: &ActiveEventLoop, result: Result<()>) {
        if let Err(failure) = result {
            self.failure = Some(failure);
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.open.is_none() {
            let [width, height] = self.session.view.size;
            let size = winit::dpi::LogicalSize::new(width.min(4096), height.min(4096));
            let attributes = Window::default_attributes().with_title(self.session.title()).with_inner_size(size);
            // Desktops find the icon and the entry by this name.
            #[cfg(target_os = "linux")]
            let attributes = winit::platform::x11::WindowAttributesExtX11::with_name(attributes, "pinhole", "pinhole");
            let window = event_loop
                .create_window(attributes)
                .map_err(|cause| Error::Invalid(format!("cannot open a window: {cause}")));
            let attached = window.and_then(|window| {
                let window = Arc::new(window);
                self.attach(Screen::new(event_loop, &window)?, window)
            });
            self.stop_on_failure(event_loop, attached);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        match &event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => return event_loop.exit(),
            WindowEvent::RedrawRequested => {
                let drawn = self.redraw(event_loop);
                return self.stop_on_failure(event_loop, drawn);
            }
            WindowEvent::DroppedFile(path) => self.dropped.push(path.clone()),
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            // egui does not see these keys at all, or it would take Tab and the arrows to move its focus.
            WindowEvent::KeyboardInput { event: key, is_synthetic, .. }
                if !open.interface.context.egui_wants_keyboard_input() =>
            {
                match keys::action_for(key, self.modifiers).filter(|_| key.state.is_pressed() && !is_synthetic) {
                    Some(Action::Quit) => return event_loop.exit(),
                    Some(action) => {
                        open.interface.perform(action, &mut self.session);
                        return open.window.request_redraw();
                    }
                    None => {}
                }
            }
            _ => {}
        }
        if open.input.on_window_event(&open.window, &event).repaint {
            open.window.request_redraw();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.quiet_until = None;
        self.open.iter().for_each(|open| open.window.request_redraw());
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if !self.dropped.is_empty() {
            self.session.documents.open(std::mem::take(&mut self.dropped));
        }
        let now = Instant::now();
        if self.session.poll(now) | self.repaint_at.take_if(|at| *at <= now).is_some() {
            self.open.iter().for_each(|open| open.window.request_redraw());
        }
        let next = self.repaint_at.into_iter().chain(self.session.documents.due_at()).min();
        event_loop.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface and the clipboard must go before the connection to the display does.
        if let Some(open) = self.open.take() {
            open.window.set_visible(false);
            open.interface.finish(&mut self.session);
        }
    }
}
