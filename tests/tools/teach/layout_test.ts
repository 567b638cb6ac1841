// The contexts that `teach scan` finds in each kind of layout.

import assert from "node:assert/strict";
import { Plan } from "../../../apply.ts";
import { expandBraces } from "../../../lib/formats/front-matter.ts";
import { configOf, projectAround } from "../../../tools/shared/workspace.ts";
import { scan } from "../../../tools/teach/scan.ts";
import { writeTree } from "../../support/files.ts";
import { test } from "../../support/sandbox.ts";

/** Files from paths with `{a,b}`. A name that ends in ! is a large file. */
const tree = (patterns) =>
  Object.fromEntries(
    patterns.flatMap(expandBraces).map((
      path,
    ) => [path.replace(/!$/, ""), "code\n".repeat(path.endsWith("!") ? 2000 : 1)]),
  );
const contextsOf = (dir, limit = 10) => scan(new Plan(projectAround(dir)), configOf(undefined), limit).contexts;
const totals = (dir) => contextsOf(dir).map(({ slug, total }) => `${slug}:${total}`).sort().join(" ");

const LAYOUTS = {
  "Go": [
    "billing:2 cart:1 mail:1",
    "{go.mod,cmd/main.go,internal/{billing/{a,b,a_test,a.pb},cart/a,util/a}.go,pkg/mail/a.go,vendor/x/y/a.go}",
  ],
  "Java by subject": ["owner:2 vet:1", "src/{main,test}/java/com/example/clinic/{App,owner/{Owner,Pet},vet/Vet}.java"],
  "Kotlin by layer": [
    "invoice:2 task:3",
    "app/src/main/kotlin/de/acme/shop/{controller/{Task,Invoice}Controller,service/{Task,Invoice}Service,model/Task}.kt",
  ],
  "a Python package": [
    "cart:1 parser:1 pay:2",
    "{pyproject.toml,docs/conf.py,shop/{__init__.py,parser.py!,cart/a.py,pay/{a,b,migrations/0001}.py}}",
  ],
  "a Cargo workspace": [
    "acme-search:2 acme-sync:1",
    "crates/acme-{search,sync,common,tests}/{Cargo.toml,src/lib.rs,benches/a.rs}",
    "crates/acme-search/src/rank/mod.rs",
  ],
  "a JS workspace": [
    "cart:1 checkout:1 emails:1",
    "packages/emails/{package.json,src/index.ts,vite.config.ts}",
    "apps/web/{package.json,src/{cart,checkout,components}/index.tsx}",
  ],
  "C# projects": [
    "basket-api:1 catalog-api:1 ordering:2",
    "src/{Basket.API,Catalog.API,Ordering.API,Ordering.Domain,Ordering.UnitTests}/{x.csproj,Thing.cs}",
  ],
  "C and C++": [
    "diff:2 net:2 pager:3",
    "{src/{diff.c,pager.cpp,pager_keys.cc,main.c,net/tcp.c},include/tig/{diff.h,pager.hpp,net/tcp.h},third_party/z/z.c}",
  ],
  "modules/, Features/ and domain/ at any depth": [
    "billing:2 commands:1 login:1 portal:1 pricing:1 shipping:1 signup:1",
    "server/x/modules/{billing/domain/{tax,refund},commands}/a.ts",
    "portal/{a.cs,Site/Features/{Login,Signup,Shared}/a.cs}",
    "lib/domain/{pricing,shipping,model}/a.ex",
  ],
  "Rails": [
    "category:2 order:6 project:3",
    "app/models/{application_record,order,order_item,order/refundable,category,project}.rb",
    "app/controllers/{application,orders,categories,projects,projects/archives}_controller.rb",
    "{app/{jobs/cancel_order_job,mailers/order_mailer}.rb,db/migrate/1_orders.rb,config/routes.rb,spec/order_spec.rb}",
  ],
  "Laravel": [
    "reply:2 thread:5",
    "app/{Models/{Thread,Reply},Http/{Controllers/{Thread,Reply,}Controller,Requests/CreateThreadRequest}}.php",
    "{app/{Events/ThreadWasLocked,Policies/ThreadPolicy}.php,database/factories/ThreadFactory.php}",
  ],
  "Go by layer": [
    "captcha:1 project:2 wakatime:5",
    "{go.mod,routes/{projects,captcha,routes}.go,services/{project,emailmock/a}.go,pkg/httputil/a.go}",
    "{compat/wakatime/{a,b,c,d,e},{models,views,dto}/{a,b,c,d}}.go",
  ],
  "NestJS by layer": ["task:2", "src/{controllers/task.controller,services/task.service}.ts"],
  "a public/ that holds source": [
    "billing:1 home:3 roadmap:2",
    "{app/billing/a.go,public/pages/{Home/{a,b,c},Roadmap/{a,b}}.tsx}",
  ],
  "a public/ that is only served": ["cart:1", "{app/cart/a.php,public/{index.php,maps/{a,b,c,d,e}.js}}"],
  "folders of tests under any name": [
    "ab-testing:1 cart:1 contest:1 pytest-shop:1 testimonials:1",
    "src/{cart,ab_testing,contest,testimonials,pytest_shop}/a.py",
    "{src/,}{x-tests,tests-d,test-d,tests_e2e,CartTests,test_helpers,E2ETestSupport,testutils,smoketests}/a.py",
    "{src/carttest/a.go,t/a.c}",
  ],
  "files of tests under any name": [
    "cart:3",
    "src/cart/{a.py,latest.py,SendTestEmail.php}",
    "src/{cart/,}{tests_x.py,x_tests.rs,x-test.js,test-x.js,x.test-d.ts,x.e2e-spec.ts,TestX.java,x_unittest.cc}!",
  ],
  "a tools/ that holds the product": [
    "cart:1 export:2 lint:2",
    "{src/cart/a.py,tools/{export,lint}/{a,b}.py,scripts/release.py}",
  ],
  "a scripts/ with few files and most of the code": [
    "cart:8 pay:8 scripts:3",
    "{src/{cart,pay}/{a,b,c,d,e,f,g,h}.py,scripts/{a,b,c}.py!}",
  ],
  "many examples beside a library": [
    "cart:1 examples:6 pay:1",
    "{src/{cart,pay}/a.ts,examples/{chat,blog,todo}/{package.json,a.ts,b.ts}}",
  ],
  "nothing but examples": ["blog:2 chat:2", "examples/{chat,blog}/{package.json,a.ts,b.ts}"],
  "a mocking library": ["wiremock:6", "src/wiremock/{a,b,c,d,e,f}.go"],
  "a copied browser library": ["cart:1 pay:1", "src/{cart/{a.js,jquery-3.7.js!},pay/a.js,vue.js!}"],
  "hooks as a subject, beside React's": [
    "cart:1 hooks:3 pay:1",
    "{server/hooks/{dispatch,ntfy,slack}.py,web/{hooks/{useTheme,index},cart/a,pay/a}.ts}",
  ],
  "one subject alone": ["orders:3", "src/orders/{a,b,c}.ts"],
};

test("scan finds the subjects of each layout", async (box, t) => {
  for (const [i, [name, [expected, ...patterns]]] of Object.entries(LAYOUTS).entries()) {
    await t.step(name, () => assert.equal(totals(box.repo(`p${i}`, tree(patterns))), expected));
  }
});

test("a subject's sample has its model, however many of its files are newer", (box) => {
  const shop = box.repo("shop", tree(["app/{models/order.rb!,controllers/users_controller.rb}"]));
  writeTree(shop, tree(["app/jobs/order_{a,b,c,d}{a,b}_job.rb"]));
  assert.equal(contextsOf(shop, 2)[0].files[0], "app/models/order.rb");
});

test("at most 30 contexts are listed, and teaching them brings no others", (box) => {
  const shop = box.repo("shop", tree(["app/models/{ba,be,bi,bo,bu,da,de}{k,l,m,p,r,t,v,z}o{,_item}.rb!"]));
  const slugs = () => contextsOf(shop).map(({ slug }) => slug);
  const before = slugs();
  assert.equal(before.length, 30);
  writeTree(shop, tree(before.map((slug) => `ai-context/features/${slug}.md`)));
  assert.deepEqual(slugs(), before);
});

test("ignored folders and other repos make no context", (box) => {
  const shop = box.repo("shop", { ...tree(["src/{cart,pay}/a.ts"]), ".gitignore": "cache/\n" });
  writeTree(shop, tree(["src/cache/a.ts", "src/new/a.ts"]));
  box.repo("shop/src/plugin", tree(["a.ts"]));
  assert.equal(totals(shop), "cart:1 new:1 pay:1");
});
