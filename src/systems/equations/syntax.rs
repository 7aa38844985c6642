//! A model's statements as trees.

use super::tokens::{Spot, Token, fault, tokens};
use crate::error::Result;
use crate::text::shortened;

/// How deeply an expression may nest. Each term of a sum counts as a level.
pub const MAX_DEPTH: usize = 200;

#[derive(Clone)]
pub struct Expression {
    pub form: Form,
    pub parts: Vec<Expression>,
    pub spot: Spot,
    depth: usize,
}

#[derive(Clone, PartialEq)]
pub enum Form {
    Number(f64),
    /// Its parts are its indices.
    Name(String),
    /// A function or a delayed value. The first part is the name, and the others stand in the brackets.
    Call,
    Negative,
    Operator(char),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A name for an expression.
    Plain,
    Rate,
    Next,
    Start,
}

#[derive(Clone)]
pub struct Definition {
    pub kind: Kind,
    pub name: String,
    pub indices: Vec<String>,
    pub spot: Spot,
    pub value: Expression,
}

/// A model without its parameters and settings.
#[derive(Default)]
pub struct Body {
    pub indices: Vec<(String, [Expression; 2])>,
    pub definitions: Vec<Definition>,
    pub observed: Vec<Expression>,
}

impl Body {
    pub fn variables(&self) -> impl Iterator<Item = &Definition> {
        self.definitions
            .iter()
            .filter(|definition| matches!(definition.kind, Kind::Rate | Kind::Next))
    }

    pub fn is_map(&self) -> bool {
        self.variables().any(|variable| variable.kind == Kind::Next)
    }
}

pub enum Statement {
    /// With its range, and the comment on it.
    Parameter(Definition, Option<[Expression; 2]>, String),
    Index(String, Spot, [Expression; 2]),
    Setting(Definition),
    Definition(Definition),
    Observed(Expression),
}

impl Expression {
    pub fn name(&self) -> Option<&str> {
        if let Form::Name(name) = &self.form { Some(name) } else { None }
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.name() == Some(name) || self.parts.iter().any(|part| part.mentions(name))
    }
}

struct Parser {
    tokens: Vec<(Token, Spot)>,
    place: usize,
    nesting: usize,
}

fn node(form: Form, parts: Vec<Expression>, spot: Spot) -> Result<Expression> {
    let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
    check_depth(depth, spot).map(|()| Expression { form, parts, spot, depth })
}

fn check_depth(depth: usize, spot: Spot) -> Result<()> {
    if depth > MAX_DEPTH {
        fault!(spot, "This expression has over {MAX_DEPTH} levels or terms."; "give its parts names of their own"; "use sum");
    }
    Ok(())
}

impl Parser {
    fn ahead(&self, by: usize) -> &(Token, Spot) {
        &self.tokens[(self.place + by).min(self.tokens.len() - 1)]
    }

    fn take(&mut self, wanted: Token) -> bool {
        let is_there = self.ahead(0).0 == wanted;
        self.place += usize::from(is_there);
        is_there
    }

    fn sign(&mut self, sign: char) -> bool {
        self.take(Token::Sign(sign))
    }

    fn unexpected<T>(&self, remedy: &str) -> Result<T> {
        let (token, spot) = self.ahead(0);
        let text = match token {
            Token::End(_) => fault!(spot, "The statement ends too early."; "{remedy}"),
            Token::Name(name) => shortened(name),
            Token::Number(number) => number.to_string(),
            Token::Sign(sign) => sign.to_string().replace('…', ".."),
        };
        fault!(spot, "“{text}” does not belong here."; "{remedy}")
    }

    fn expect(&mut self, sign: char, remedy: &str) -> Result<()> {
        if self.sign(sign) { Ok(()) } else { self.unexpected(remedy) }
    }

    fn name(&mut self) -> Result<(String, Spot)> {
        let (Token::Name(name), spot) = self.ahead(0).clone() else {
            return self.unexpected("give a name, as in x' = -x + u");
        };
        self.place += 1;
        Ok((name, spot))
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.sign(',') {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Up to the `closing` bracket.
    fn enclosed(&mut self, closing: char) -> Result<Vec<Expression>> {
        let items = self.list(Self::expression)?;
        self.expect(
            closing,
            &format!("close the bracket with {closing}, and write a product with *"),
        )
        .map(|()| items)
    }

    fn atom(&mut self) -> Result<Expression> {
        let (token, spot) = self.ahead(0).clone();
        if !matches!(token, Token::Number(_) | Token::Name(_) | Token::Sign('-' | '+' | '(')) {
            return self.unexpected("give a number, a name or a bracket");
        }
        self.place += 1;
        match token {
            Token::Number(number) => node(Form::Number(number), Vec::new(), spot),
            Token::Name(name) => {
                let indices = if self.sign('[') { self.enclosed(']')? } else { Vec::new() };
                let named = node(Form::Name(name), indices, spot)?;
                match self.sign('(') {
                    true => node(Form::Call, [vec![named], self.enclosed(')')?].concat(), spot),
                    false => Ok(named),
                }
            }
            Token::Sign('-') => node(Form::Negative, vec![self.above(3)?], spot),
            Token::Sign('+') => self.above(3),
            _ => {
                let inner = self.expression()?;
                self.expect(')', "write a product with *, and a decimal with a point")
                    .map(|()| inner)
            }
        }
    }

    /// An expression whose operators bind at least so tightly.
    fn above(&mut self, least: u8) -> Result<Expression> {
        self.nesting += 1;
        check_depth(self.nesting, self.ahead(0).1)?;
        let mut left = self.atom()?;
        while let (Token::Sign(sign), spot) = *self.ahead(0) {
            let (binding, right) = match sign {
                '+' | '-' => (1, 2),
                '*' | '/' => (2, 3),
                '^' => (3, 3),
                _ => break,
            };
            if binding < least {
                break;
            }
            self.place += 1;
            left = node(Form::Operator(sign), vec![left, self.above(right)?], spot)?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn expression(&mut self) -> Result<Expression> {
        self.above(1)
    }

    fn range(&mut self) -> Result<[Expression; 2]> {
        let low = self.expression()?;
        self.expect('…', "write a range as 0 .. 1")?;
        Ok([low, self.expression()?])
    }

    fn definition(&mut self, mut kind: Kind) -> Result<Definition> {
        let (mut name, spot) = self.name()?;
        let mut indices = Vec::new();
        if self.sign('[') {
            indices = self.list(|parser| Ok(parser.name()?.0))?;
            self.expect(']', "write a map as next x = …, and a whole array as x[i] = …")?;
        }
        if kind == Kind::Plain && self.sign('\'') {
            kind = Kind::Rate;
        } else if kind == Kind::Plain && name.len() > 1 && name.starts_with('d') && self.sign('/') {
            if !self.take(Token::Name("dt".into())) {
                return self.unexpected("write a derivative as x' or as dx/dt");
            }
            (kind, name) = (Kind::Rate, name[1..].into());
        }
        let remedy = match self.ahead(0).0 {
            Token::Sign('\'') => "give the derivative a name, as in x' = v and v' = -x",
            Token::Sign('(') => "write next x = … for a map, and start x = … for a first value",
            _ => {
                "write x' = …, next x = … or name = …, or begin with param, index, start, set or observe"
            }
        };
        self.expect('=', remedy)?;
        Ok(Definition { kind, name, indices, spot, value: self.expression()? })
    }

    /// An array may be named with its indices, and a new name with its expression.
    fn observed(&mut self) -> Result<Vec<Statement>> {
        let (start, named) = (self.place, self.expression()?);
        if self.ahead(0).0 != Token::Sign('=') {
            return Ok(vec![Statement::Observed(named)]);
        }
        self.place = start;
        Ok(vec![Statement::Definition(self.definition(Kind::Plain)?), Statement::Observed(named)])
    }

    fn statement(&mut self) -> Result<Vec<Statement>> {
        let keyword = match (&self.ahead(0).0, &self.ahead(1).0) {
            (Token::Name(word), Token::Name(_) | Token::End(_)) => word.to_lowercase(),
            _ => String::new(),
        };
        let is_known =
            ["param", "index", "set", "next", "start", "observe"].contains(&&keyword[..]);
        self.place += usize::from(is_known);
        Ok(vec![match &keyword[..] {
            "param" => {
                let definition = self.definition(Kind::Plain)?;
                let range =
                    self.take(Token::Name("in".into())).then(|| self.range()).transpose()?;
                let help = if let Token::End(comment) = &self.ahead(0).0 { comment } else { "" };
                Statement::Parameter(definition, range, help.into())
            }
            "index" => {
                let names = self.list(Self::name)?;
                self.expect('=', "write it as index i = 1 .. 10")?;
                let range = self.range()?;
                return Ok(names
                    .into_iter()
                    .map(|(name, spot)| Statement::Index(name, spot, range.clone()))
                    .collect());
            }
            "observe" => return Ok(self.list(Self::observed)?.into_iter().flatten().collect()),
            "set" => Statement::Setting(self.definition(Kind::Plain)?),
            "next" => Statement::Definition(self.definition(Kind::Next)?),
            "start" => Statement::Definition(self.definition(Kind::Start)?),
            _ => Statement::Definition(self.definition(Kind::Plain)?),
        }])
    }
}

pub fn statements(text: &str) -> Result<Vec<Statement>> {
    let (mut parser, mut all) =
        (Parser { tokens: tokens(text)?, place: 0, nesting: 0 }, Vec::new());
    while parser.place < parser.tokens.len() {
        if !matches!(parser.ahead(0).0, Token::End(_)) {
            all.extend(parser.statement()?);
        }
        match parser.ahead(0).0 {
            Token::End(_) => parser.place += 1,
            Token::Sign(',') => {
                return parser
                    .unexpected("write a decimal with a point, and one equation on each line");
            }
            Token::Sign('\'') => {
                return parser.unexpected("give the derivative a name, as in x' = v, and use that");
            }
            _ => {
                return parser.unexpected(
                    "write a product with *, as in 2*x, and one equation on each line",
                );
            }
        }
    }
    Ok(all)
}
