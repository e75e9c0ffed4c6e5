//! The program's own copy of the environment, which kernel32 and msvcrt share.

use tercet_runtime::Permissions;

/// In a sandbox it starts empty, and holds only what the program sets.
#[derive(Default)]
pub(super) struct Environment(Option<Vec<(String, String)>>);

impl Environment {
    fn variables(&mut self, permissions: &Permissions) -> &mut Vec<(String, String)> {
        self.0.get_or_insert_with(|| {
            let mut variables = Vec::new();
            if !permissions.is_sandboxed() {
                for (name, value) in std::env::vars_os() {
                    variables.push((name.to_string_lossy().into(), value.to_string_lossy().into()));
                }
            }
            variables
        })
    }

    /// As on Windows, case does not matter. Here two names can differ in nothing else, and then it does.
    fn position(&mut self, permissions: &Permissions, name: &str) -> Option<usize> {
        let variables = self.variables(permissions);
        let exact = variables.iter().position(|(known, _)| known == name);
        exact.or_else(|| variables.iter().position(|(known, _)| known.eq_ignore_ascii_case(name)))
    }

    pub fn get(&mut self, permissions: &Permissions, name: &str) -> Option<String> {
        let Some(index) = self.position(permissions, name) else {
            // A denied variable is a missing one, with a note.
            _ = permissions.environment();
            return None;
        };
        Some(self.variables(permissions)[index].1.clone())
    }

    /// Without a value, removes the variable.
    pub fn set(&mut self, permissions: &Permissions, name: &str, value: Option<String>) {
        let position = self.position(permissions, name);
        let variables = self.variables(permissions);
        match (position, value) {
            (Some(index), Some(value)) => variables[index].1 = value,
            (Some(index), None) => _ = variables.remove(index),
            (None, Some(value)) => variables.push((name.to_owned(), value)),
            (None, None) => {}
        }
    }

    /// `NAME=value` and a zero for each variable, in the order of their names.
    pub fn block(&mut self, permissions: &Permissions) -> String {
        _ = permissions.environment();
        let variables = self.variables(permissions);
        variables.sort_by_cached_key(|(name, _)| name.to_uppercase());
        variables.iter().map(|(name, value)| format!("{name}={value}\0")).collect()
    }
}
